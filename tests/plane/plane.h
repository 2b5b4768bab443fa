/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The workers' part in a simulated router: their forwarding decision and duplicate detection, with
 * a plain table and hold queue around them. The owner puts a struct plane first in the context of
 * its struct control_env.
 */

#ifndef TESTS_PLANE_PLANE_H
#define TESTS_PLANE_PLANE_H

#include "control/router.h"
#include "control/table.h"
#include "lib/forward/forward.h"

#define PLANE_MTU 1500

struct plane_output {
	unsigned int port;
	const uint8_t *next_hop; /* NULL for multicast */
	const uint8_t *ip;
	size_t len;
	bool waits; /* for the data jitter */
};

/* Each is given the context. */
struct plane_ops {
	usec_t (*now)(void *context);
	uint32_t (*random)(void *context);
	void (*emit)(void *context, const struct plane_output *output);
};

struct plane {
	const struct plane_ops *ops;
	struct forward_policy policy;
	struct dpd dpd;
	struct table sessions;
	struct held *held;
};

void plane_init(struct plane *plane, const struct plane_ops *ops, uint32_t history_kb);
/* Forgets the sessions and the held packets. */
void plane_clear(struct plane *plane);
void plane_free(struct plane *plane);

/* For a router of this plane. It logs nothing, and the caller adds the ways to send. */
struct control_env plane_env(struct plane *plane);
/* Follows the router's running configuration. */
void plane_configure(struct plane *plane, const struct router *router);
/* Sets a port of both. Hosts may have any address. */
void plane_set_port(struct plane *plane, struct router *router, unsigned int port,
		    const struct control_port *state);

/* Takes a data packet. Returns true if the router was asked for a rule, and so must be run. */
bool plane_receive(struct plane *plane, struct router *router, unsigned int port, const uint8_t *ip,
		   size_t len);
/* Judges the held packets again, after the router has run. */
void plane_release(struct plane *plane);

#endif
