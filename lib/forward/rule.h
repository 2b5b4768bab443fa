/* SPDX-License-Identifier: BSD-3-Clause */

/* What the control protocols tell the workers about a session. No DPDK here. */

#ifndef LIB_FORWARD_RULE_H
#define LIB_FORWARD_RULE_H

#include <stdbool.h>

#include "lib/common.h"
#include "lib/packet/session_key.h"

struct session_rule {
	/*
	 * Mesh ports to send on; empty unless this router is the source's or a forwarder. The
	 * workers leave out the port of arrival where it is wired.
	 */
	portset_t mesh_out;
	/* Host ports with members. The workers always leave out the port of arrival. */
	portset_t host_out;
	/* The host port of the source, or PORT_NONE when packets come from the mesh. */
	uint8_t ingress;
	/* The mesh is still forming: keep what the source sends until a rule without this. */
	bool hold;
	/* A Join Query has carried the first packet through the mesh; only hosts still need it. */
	bool piggybacked;
	/* For unicast: the MAC address to send to, on the session's one output. */
	uint8_t next_hop[MAC_LEN];
};

#endif
