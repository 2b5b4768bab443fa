/* SPDX-License-Identifier: BSD-3-Clause */

/* capture: the daemon makes the blocks of a pcapng file, and shell/download.c writes them. */

#include <stdlib.h>

#include "app/odmrpd/command/trace/feed.h"
#include "app/odmrpd/command/trace/pcapng.h"

#define DEFAULT_MEGABYTES 100
#define MEGABYTE 1000000

struct capture_interface {
	char name[MAX_PORT_NAME + 1]; /* empty until the file describes the interface */
	uint32_t number;
};

struct capture {
	uint64_t room; /* bytes that the file may yet grow by */
	uint64_t lost_told;
	uint16_t snaplen;
	uint32_t interface_count;
	struct capture_interface interfaces[MAX_PORTS + 1]; /* by port, then one for no port */
	struct pcapng_block block;
	char hex[2 * sizeof(struct pcapng_block)];
};

/* Sends the block in hand, or ends the capture if the block would exceed the size limit. */
static void
send_block(struct feed *feed, unsigned int frames)
{
	static const char digits[] = "0123456789abcdef";
	struct capture *capture = feed->state;
	const struct pcapng_block *block = &capture->block;
	char *hex = capture->hex;

	if (feed->left == 0 || block->len > capture->room) {
		feed->left = 0;
		return;
	}
	feed->left -= frames;
	capture->room -= block->len;
	for (uint32_t i = 0; i < block->len; i++) {
		*hex++ = digits[block->bytes[i] >> 4];
		*hex++ = digits[block->bytes[i] & 0xf];
	}
	json_array_append_new(feed->rows,
			      json_pack("{ss% si}", "pcapng", capture->hex,
					(size_t)(hex - capture->hex), "frames", frames));
}

/*
 * Returns a port's interface number in the file, and describes the interface on first use. If a
 * reload gives the port's number to another port, that port becomes a new interface.
 */
static uint32_t
interface_of(struct feed *feed, unsigned int port)
{
	const char *name =
		port < MAX_PORTS ? feed->call->context->router->control.ports[port].name : NULL;
	struct capture *capture = feed->state;
	struct capture_interface *interface = &capture->interfaces[port];

	if (name == NULL)
		name = "(no port)";
	if (strcmp(interface->name, name) != 0) {
		snprintf(interface->name, sizeof(interface->name), "%s", name);
		interface->number = capture->interface_count++;
		pcapng_interface(&capture->block, name, capture->snaplen);
		send_block(feed, 0);
	}
	return interface->number;
}

/* Describes the ports at once, since libpcap would refuse an empty capture with no interface. */
static void
begin_file(struct feed *feed)
{
	portset_t chosen = feed->call->arguments.ports;
	struct capture *capture = feed->state;
	unsigned int port;

	pcapng_section(&capture->block);
	send_block(feed, 0);
	PORTSET_FOREACH(port, chosen != 0 ? chosen : ~chosen) {
		if (ports_get(feed->call->context->ports, port) != NULL)
			interface_of(feed, port);
	}
}

static void
add_frame(struct feed *feed)
{
	uint32_t interface = interface_of(feed, feed->sample.record.port);
	struct capture *capture = feed->state;

	pcapng_packet(&capture->block, interface, &feed->sample, feed->lost - capture->lost_told);
	capture->lost_told = feed->lost;
	send_block(feed, 1);
}

static void
start_capture(struct call *call)
{
	static const struct feed_type type = {TRACER_FRAMES, add_frame, begin_file, free};
	const struct arguments *given = &call->arguments;
	struct capture *capture = calloc(1, sizeof(*capture));

	if (capture == NULL) {
		call_reply(call, NULL);
		return;
	}
	capture->room =
		(uint64_t)MEGABYTE * (given->megabytes != 0 ? given->megabytes : DEFAULT_MEGABYTES);
	capture->snaplen = given->bytes != 0 ? (uint16_t)given->bytes : UINT16_MAX;
	feed_start(call, &type, capture, capture->snaplen);
}

const struct command capture_commands[] = {
	{"capture FILE" FEED_OPTIONS " [snaplen BYTES] [size MEGABYTES]",
	 "Write the frames that come and go to a pcapng file", start_capture, NULL},
	{0},
};
