/* SPDX-License-Identifier: BSD-3-Clause */

/* One odmrpd on one of the world's nodes, with a radio port and a host port. */

#ifndef TESTS_NS3_STATION_H
#define TESTS_NS3_STATION_H

#include "tests/plane/plane.h"

struct station {
	struct plane plane;
	struct router *router;
	unsigned int node;
	unsigned short random[3];
	usec_t wakes_at;
	/* For each datagram that reaches its hosts. */
	void (*deliver)(const struct station *station, const struct datagram *datagram);

	/* Relayed data that waits out its jitter. */
	usec_t leaves_at;
	unsigned int waiting;
	struct {
		size_t len;
		uint8_t ip[PLANE_MTU];
	} frames[JITTER_QUEUE_LEN];
};

/* It begins at once, and is given a position each second if it predicts. */
void station_start(struct station *station, unsigned int node, uint32_t seed,
		   const struct router_config *config);
void station_stop(struct station *station);

void station_join(struct station *station, const struct ip_addr *group);
/* From a host. The source address is filled in. */
void station_send(struct station *station, struct datagram *datagram);
/* From the radio. */
void station_receive(struct station *station, const uint8_t *src_mac, const uint8_t *ip,
		     size_t len);

bool is_control_packet(const uint8_t *ip, size_t len);

#endif
