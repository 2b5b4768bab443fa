/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * What a wire format supplies. A codec knows only payloads: inbound.c checks the datagrams, and
 * outbound.c addresses them, owns their buffers, and decides when they leave.
 */

#ifndef CONTROL_ODMRP_WIRE_CODEC_H
#define CONTROL_ODMRP_WIRE_CODEC_H

#include "control/odmrp/wire/wire.h"

/* A payload that has arrived, and where its messages and faults go. */
struct wire_input {
	const uint8_t *bytes;
	size_t len;
	enum ip_family family;
	const struct control *control;
	const struct wire_sender *sender;
	wire_deliver_fn *deliver;
	void *context;
	uint64_t *counters;
};

/* A payload that is being filled. */
struct wire_output {
	uint8_t *bytes;
	size_t size;
	size_t len;
};

struct wire_codec {
	const char *name; /* as protocol.wire_format has it */
	/* Whether a payload is very likely ODMRP in this format. */
	bool (*recognise)(const struct wire_config *config, const struct wire_input *input);
	/* Passes each message to wire_accept(), or counts why it cannot. */
	void (*decode)(const struct wire_config *config, const struct wire_input *input);
	/*
	 * Adds a message, and may rewrite what is there to merge the two. Returns false, with the
	 * payload unchanged, if the message needs a packet of its own.
	 */
	bool (*append)(const struct wire_config *config, struct wire_output *output,
		       const struct odmrp_message *message);
	/*
	 * Completes a payload as it leaves. `number` is a counter that the router keeps for the
	 * codec, to number its packets with. May be NULL.
	 */
	void (*seal)(struct wire_output *output, const struct ip_addr *sender, uint32_t *number);
	bool lone_queries; /* a query shares its packet with nothing */
};

/* Delivers a decoded message if it makes sense, whatever its format, and counts it. */
void wire_accept(const struct wire_input *input, const struct odmrp_message *message);

#endif
