/* SPDX-License-Identifier: BSD-3-Clause */

/* What becomes of a received frame. Each one ends in exactly one verdict. */

#ifndef LIB_PACKET_VERDICT_H
#define LIB_PACKET_VERDICT_H

#include <stdbool.h>

#include "lib/common.h"

/* clang-format off */
#define VERDICTS(X) \
	X(VERDICT_FORWARD, "forwarded", "Data packets passed on to at least one port") \
	X(VERDICT_CONTROL, "control", "ODMRP, IGMP and MLD packets passed to the control core") \
	X(DROP_MALFORMED, "malformed", "Frames with a cut or inconsistent Ethernet or IP header") \
	X(DROP_BAD_CHECKSUM, "bad_ip_checksum", "IPv4 packets with a wrong header checksum") \
	X(DROP_UNKNOWN_VLAN, "unknown_vlan", "Frames on a VLAN that no port of the link has") \
	X(DROP_PORT_DOWN, "port_down", "Packets from a port that is down, or only for such ports") \
	X(DROP_REFLECTED, "reflected", "Frames from one of this router's own MAC addresses") \
	X(DROP_NOT_MULTICAST, "not_multicast", "Unicast, broadcast, ARP and other such frames") \
	X(DROP_LINK_LOCAL, "link_local_group", "Packets to a group that must stay on its link") \
	X(DROP_BAD_SOURCE, "bad_source", "Packets from an address that cannot be routed") \
	X(DROP_GROUP_DENIED, "group_denied", "Packets stopped by a port's group lists") \
	X(DROP_SOURCE_DENIED, "source_denied", "Packets from outside a host port's sources") \
	X(DROP_NOT_DESIGNATED, "not_designated", "Packets on a LAN that another router serves") \
	X(DROP_LOW_TTL, "low_ttl", "Packets that a host sent with a TTL or hop limit below 2") \
	X(DROP_TTL_EXPIRED, "ttl_expired", "Packets whose TTL or hop limit ran out in the mesh") \
	X(DROP_NO_SESSION, "no_session", "Packets from the mesh for a session unknown here") \
	X(DROP_OWN_ECHO, "own_echo", "Packets of a local source, heard again from the mesh") \
	X(DROP_DUPLICATE, "duplicate", "Copies of a packet that was already handled") \
	X(DROP_NO_RECEIVER, "no_receiver", "Packets that no member or neighbour has asked for") \
	X(DROP_OTHER_MAC, "other_mac", "Unicast packets in a frame for another station") \
	X(DROP_FOR_KERNEL, "left_to_kernel", "Unicast packets on an interface that are the kernel's business") \
	X(DROP_NO_ROUTE, "no_route", "Unicast packets with no next hop") \
	X(DROP_TOO_BIG, "too_big", "Packets that fit no outgoing port and may not be fragmented") \
	X(DROP_HOLD_FULL, "hold_full", "First packets with no room to wait for their mesh") \
	X(DROP_HOLD_EXPIRED, "hold_expired", "First packets that waited too long for their mesh") \
	X(DROP_CONTROL_FULL, "control_queue_full", "Control packets that found their queue full") \
	X(DROP_HANDOFF_FULL, "handoff_full", "Packets that found their worker's queue full")
/* clang-format on */

enum verdict {
	VERDICTS(COUNTER_ENUM) VERDICT_COUNT,
	/* Not final, and so not counted: the packet waits and is then judged again. */
	VERDICT_NEEDS_RULE, /* the control protocols must be told of it */
	VERDICT_HOLD,	    /* it has a rule, but its mesh is still forming */
};

/* Whether it is one of the two that are not final. */
static inline bool
verdict_must_wait(enum verdict verdict)
{
	return verdict == VERDICT_NEEDS_RULE || verdict == VERDICT_HOLD;
}

/* Every verdict from here to VERDICT_COUNT is a drop. */
#define VERDICT_FIRST_DROP DROP_MALFORMED

/* Why a packet is passed up for the sake of unicast. */
struct unicast_cause {
	uint8_t verdict; /* VERDICT_CONTROL if it is for the router, or the drop to be reported */
	bool is_arp;
	uint16_t mtu; /* for DROP_TOO_BIG */
};

extern const struct counter_info verdict_info[VERDICT_COUNT];

#endif
