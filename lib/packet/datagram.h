/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The IP packets that the control protocols read and send, as plain structs. Framing and
 * checksums end here, so a protocol sees only addresses and its own message.
 */

#ifndef LIB_PACKET_DATAGRAM_H
#define LIB_PACKET_DATAGRAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/packet/addr.h"

/* The most that datagram_write() puts before the payload: IPv6, Router Alert and UDP. */
#define DATAGRAM_MAX_HEADERS 56

struct datagram {
	struct ip_addr src;
	struct ip_addr dst; /* its family is the packet's */
	uint8_t protocol;   /* IPPROTO_UDP, IPPROTO_IGMP, IPPROTO_ICMP or IPPROTO_ICMPV6 */
	uint8_t ttl;
	bool router_alert;
	uint16_t src_port; /* UDP only */
	uint16_t dst_port;
	/* After the UDP header, or the whole IGMP or ICMP message with its checksum field. */
	const uint8_t *payload;
	size_t len;
};

/*
 * Reads an IP packet, which may be followed by padding. The payload points into `packet`.
 * Returns 0, -EINVAL if it is malformed or a fragment, -EBADMSG for a wrong checksum, or
 * -EPROTONOSUPPORT.
 */
int datagram_read(struct datagram *datagram, const uint8_t *packet, size_t len);

/* Writes an IP packet and fills in all its checksums. Returns its length, or -ENOBUFS. */
int datagram_write(const struct datagram *datagram, uint8_t *packet, size_t size);

/* The bytes that datagram_write() puts before the payload. */
size_t datagram_header_len(const struct datagram *datagram);

#endif
