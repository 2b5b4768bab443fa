/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * What the classic wire format (draft-ietf-manet-odmrp-04) changes in the protocol: it has other
 * traits than RFC 5444, it rules some extensions out, and its queries can carry a session's first
 * packet (piggyback.c). Its codec is wire/classic_format.c.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_CLASSIC_CLASSIC_H
#define CONTROL_ODMRP_EXTENSIONS_CLASSIC_CLASSIC_H

#include <stdbool.h>

struct classic_config {
	bool enabled; /* protocol.wire_format is "classic" */
};

/* clang-format off */
#define CLASSIC_COUNTERS(X) \
	X(ODMRP_PIGGYBACKS_SENT, "piggybacks_sent", "First packets that our Join Queries carried") \
	X(ODMRP_PIGGYBACKS_RECEIVED, "piggybacks_received", "Packets taken from Join Queries for our members") \
	X(ODMRP_PIGGYBACKS_STOPPED, "piggybacks_stopped", "Packets taken off relayed Join Queries for their TTL, header or group") \
	X(ODMRP_CLASSIC_IPV6, "classic_ipv6_sources", "IPv6 sources that the classic format kept out of the mesh")
/* clang-format on */

extern const struct extension_ops classic_extension;

#endif
