/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Repeating a Join Reply to the parent's own MAC address (draft-ietf-manet-odmrp-04, 3.2). A link
 * layer such as 802.11 acknowledges and retries those frames, which it never does for multicast.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_MAC_RETRY_H
#define CONTROL_ODMRP_EXTENSIONS_MAC_RETRY_H

#include <stdbool.h>

struct mac_retry_config {
	bool enabled; /* protocol.unicast_retransmissions */
};

/* clang-format off */
#define MAC_RETRY_COUNTERS(X) \
	X(ODMRP_REPLIES_UNICAST, "replies_unicast", "Repeated Join Replies sent to the parent's MAC address")
/* clang-format on */

extern const struct extension_ops mac_retry_extension;

#endif
