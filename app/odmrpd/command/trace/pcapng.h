/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The blocks of a pcapng file, in this machine's byte order. librte_pcapng does not fit: it knows
 * only ethdev ports, and writes to a descriptor, which may block.
 */

#ifndef APP_ODMRPD_COMMAND_TRACE_PCAPNG_H
#define APP_ODMRPD_COMMAND_TRACE_PCAPNG_H

#include "lib/datapath/tracer.h"

struct pcapng_block {
	uint32_t len;
	uint8_t bytes[UINT16_MAX + 128];
};

void pcapng_section(struct pcapng_block *block);
/* Interfaces are numbered from 0, in the order of these blocks. */
void pcapng_interface(struct pcapng_block *block, const char *name, uint32_t snaplen);
/* `lost` is how many frames are missing just before this one. */
void pcapng_packet(struct pcapng_block *block, uint32_t interface,
		   const struct tracer_sample *sample, uint64_t lost);

#endif
