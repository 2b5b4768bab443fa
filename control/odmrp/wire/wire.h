/* SPDX-License-Identifier: BSD-3-Clause */

/* Between messages and datagrams: decoding what neighbours send, and packing what is due. */

#ifndef CONTROL_ODMRP_WIRE_WIRE_H
#define CONTROL_ODMRP_WIRE_WIRE_H

#include "control/context.h"
#include "control/odmrp/message.h"

struct wire;

struct wire_config {
	uint8_t types[ODMRP_KINDS]; /* RFC 5444 message types */
};

void wire_config_defaults(struct wire_config *config);

/* Who sent a message. */
struct wire_sender {
	unsigned int port;
	struct ip_addr addr;
	uint8_t mac[MAC_LEN];
};

typedef void wire_deliver_fn(void *context, const struct wire_sender *sender,
			     const struct odmrp_message *message);

/* NULL when out of memory. The configuration is copied. */
struct wire *wire_create(struct control *control, const struct wire_config *config);
void wire_destroy(struct wire *wire);
void wire_configure(struct wire *wire, const struct wire_config *config);

/* Delivers each valid message of a datagram from a mesh port, and counts the others. */
void wire_receive(struct wire *wire, const struct wire_sender *sender,
		  const struct datagram *datagram, wire_deliver_fn *deliver, void *context);

/*
 * Encodes a message into the port's packet for its family. The packet leaves when it is full or
 * at wire_flush(), so messages that are due together share it.
 */
void wire_send(struct wire *wire, unsigned int port, const struct odmrp_message *message);
void wire_flush(struct wire *wire);

#endif
