/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/trace/pcapng.h"

#include <string.h>

#define BLOCK_SECTION 0x0a0d0d0a
#define BLOCK_INTERFACE 1
#define BLOCK_PACKET 6
#define BYTE_ORDER_MAGIC 0x1a2b3c4d
#define LINK_ETHERNET 1
#define NANOSECONDS 9 /* as a negative power of ten */
#define INBOUND 1
#define OUTBOUND 2

enum option {
	OPTION_END = 0,
	SECTION_APPLICATION = 4,
	INTERFACE_NAME = 2,
	INTERFACE_RESOLUTION = 9,
	PACKET_FLAGS = 2,
	PACKET_DROP_COUNT = 4,
};

/* Appends bytes to the block, padded to a multiple of four. */
static void
add(struct pcapng_block *block, const void *bytes, size_t len)
{
	memcpy(block->bytes + block->len, bytes, len);
	block->len += (uint32_t)len;
	while (block->len % 4 != 0)
		block->bytes[block->len++] = 0;
}

static void
add_word(struct pcapng_block *block, uint32_t word)
{
	add(block, &word, sizeof(word));
}

static void
add_halves(struct pcapng_block *block, uint16_t first, uint16_t second)
{
	add(block, (uint16_t[]){first, second}, sizeof(uint32_t));
}

static void
add_option(struct pcapng_block *block, enum option option, const void *value, size_t len)
{
	add_halves(block, option, (uint16_t)len);
	add(block, value, len);
}

static void
begin(struct pcapng_block *block, uint32_t type)
{
	block->len = 0;
	add_word(block, type);
	add_word(block, 0);
}

/* Ends the options, and writes the block's length, which pcapng wants at both ends. */
static void
finish(struct pcapng_block *block)
{
	add_halves(block, OPTION_END, 0);
	add_word(block, block->len + sizeof(uint32_t));
	memcpy(block->bytes + sizeof(uint32_t), &block->len, sizeof(block->len));
}

void
pcapng_section(struct pcapng_block *block)
{
	static const char application[] = "odmrpd " ODMRPD_VERSION;
	const int64_t unknown_length = -1;

	begin(block, BLOCK_SECTION);
	add_word(block, BYTE_ORDER_MAGIC);
	add_halves(block, 1, 0); /* the format's version */
	add(block, &unknown_length, sizeof(unknown_length));
	add_option(block, SECTION_APPLICATION, application, strlen(application));
	finish(block);
}

void
pcapng_interface(struct pcapng_block *block, const char *name, uint32_t snaplen)
{
	begin(block, BLOCK_INTERFACE);
	add_halves(block, LINK_ETHERNET, 0);
	add_word(block, snaplen);
	add_option(block, INTERFACE_NAME, name, strlen(name));
	add_option(block, INTERFACE_RESOLUTION, &(uint8_t){NANOSECONDS}, 1);
	finish(block);
}

void
pcapng_packet(struct pcapng_block *block, uint32_t interface, const struct tracer_sample *sample,
	      uint64_t lost)
{
	const struct tracer_record *record = &sample->record;
	uint32_t direction = record->sent ? OUTBOUND : INBOUND;

	begin(block, BLOCK_PACKET);
	add_word(block, interface);
	add_word(block, (uint32_t)(record->time_ns >> 32));
	add_word(block, (uint32_t)record->time_ns);
	add_word(block, record->kept);
	add_word(block, record->len);
	add(block, sample->frame, record->kept);
	add_option(block, PACKET_FLAGS, &direction, sizeof(direction));
	if (lost > 0)
		add_option(block, PACKET_DROP_COUNT, &lost, sizeof(lost));
	finish(block);
}
