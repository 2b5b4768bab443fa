/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The engine's state, and the helpers that its tables, rounds and extensions share. Nothing outside
 * control/odmrp includes this.
 */

#ifndef CONTROL_ODMRP_ENGINE_ENGINE_H
#define CONTROL_ODMRP_ENGINE_ENGINE_H

#include <sys/param.h>

#include "control/odmrp/engine/extension.h"
#include "control/odmrp/engine/outbox.h"
#include "control/odmrp/inspect.h"
#include "control/table.h"

enum session_index {
	BY_SOURCE,
	BY_GROUP,
	SESSION_INDEXES,
};

struct odmrp {
	struct control *control;
	struct odmrp_config config;
	struct odmrp_callbacks callbacks;

	/* The mesh ports that are up, and two subsets of them. */
	portset_t mesh_ports;
	portset_t radio_ports;
	portset_t signalling_ports[IP_FAMILIES]; /* mesh ports with an address to send from */

	struct table sessions;
	struct table indexes[SESSION_INDEXES];
	struct odmrp_cursor *cursors;
	struct table neighbors;
	struct outbox outbox;
	struct extension *extensions;
	struct extension *enabled_extensions; /* linked by next_enabled */
	size_t session_size;		      /* with the state that extensions keep in each */

	/* When this process was last found to have been kept from running; 0 if never. */
	usec_t stalled_at;
	uint64_t counters[ODMRP_COUNTER_COUNT];
};

static inline usec_t
from_ms(uint32_t ms)
{
	return ms * USEC_PER_MS;
}

static inline usec_t
engine_now(const struct odmrp *odmrp)
{
	return odmrp->control->now;
}

static inline uint32_t
engine_random(const struct odmrp *odmrp)
{
	return odmrp->control->env.random(odmrp->control->env.context);
}

static inline struct table
engine_table(const struct odmrp *odmrp, unsigned int key_len)
{
	uint64_t high = engine_random(odmrp);

	return (struct table){.seed = high << 32 | engine_random(odmrp), .key_len = key_len};
}

/* The ports on which a session's messages can be sent. */
static inline portset_t
engine_ports(const struct odmrp *odmrp, const struct session_key *key)
{
	return odmrp->signalling_ports[ip_addr_family(&key->source)];
}

/* The address that a session's messages carry on a port. */
static inline const struct ip_addr *
engine_address(const struct odmrp *odmrp, unsigned int port, const struct session_key *key)
{
	return &odmrp->control->ports[port].addr[ip_addr_family(&key->source)];
}

/* Works out the sets of ports in struct odmrp from the ports of struct control. */
void engine_read_ports(struct odmrp *odmrp);

/* Whether a session may have these addresses. */
bool engine_can_route(const struct odmrp *odmrp, const struct session_key *key);

/* Whether a mesh port that is up has this address. */
bool engine_owns_address(const struct odmrp *odmrp, const struct ip_addr *addr);

/*
 * For the handler of a timer that ends the wait for an answer. If the timer fired late, this
 * process was kept from running, and the answer may be waiting unread. In that case, arms the timer
 * again and returns true.
 */
bool engine_extend_if_late(struct odmrp *odmrp, struct timer *timer);

/* Returns zeroed memory, or counts the failure and returns NULL. */
void *engine_alloc(struct odmrp *odmrp, size_t size);

/*
 * Adds a zeroed entry of `size` bytes to a table, with a copy of the key at `key_offset`.
 * Returns NULL when out of memory, which is counted.
 */
void *engine_insert(struct odmrp *odmrp, struct table *table, size_t size, size_t key_offset,
		    const void *key);

/* Copies a message and all that it points to into one block for free(). NULL if out of memory. */
struct odmrp_message *engine_copy_message(struct odmrp *odmrp, const struct odmrp_message *message);

#endif
