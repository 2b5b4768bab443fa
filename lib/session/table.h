/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The session table: a lock-free rte_hash whose positions index an array of sessions. The control
 * core alone changes it. Workers read it while they are online in its QSBR variable, and a
 * position is not used again before each has passed a quiescent state.
 */

#ifndef LIB_SESSION_TABLE_H
#define LIB_SESSION_TABLE_H

#include <stdalign.h>
#include <stdatomic.h>

#include "lib/dpd/flow.h"
#include "lib/packet/hash.h"
#include "lib/packet/session_key.h"

struct forward_plan;
struct rte_hash;
struct rte_rcu_qsbr;

/*
 * A session as the workers have it. Forwarding a packet touches only the first cache line. A change
 * of rule replaces the plan and leaves the rest, so counters and numbering go on.
 */
struct session_entry {
	/* The control core writes these. A reader must find a plan before it reads any other. */
	alignas(64) struct session_key key;
	_Atomic(const struct forward_plan *) plan;

	/* The worker that owns the session writes these; the control core reads the counters. */
	uint64_t packets;
	uint64_t bytes;
	uint8_t mark; /* see worker_mark(); 0 while packets are held */
	struct dpd_flow flow;
	uint64_t duplicates;
	uint64_t way_back; /* unicast: where ICMP errors go; any worker reads it */
};

struct session_table {
	struct rte_hash *index;
	struct session_entry *sessions;
	struct hash_seed seed;
	uint32_t positions;
	uint32_t capacity;
	_Atomic uint32_t count;
};

size_t session_table_heap_needed(uint32_t capacity);
/* Returns 0 or -ENOMEM. */
int session_table_init(struct session_table *table, uint32_t capacity, struct rte_rcu_qsbr *qsbr,
		       uint64_t random);
/* The workers must have stopped. A zeroed table may be freed too. */
void session_table_free(struct session_table *table);

/* Returns the new session, hidden until it gets a plan, or NULL if the table is full. */
struct session_entry *session_table_add(struct session_table *table, const struct session_key *key);
void session_table_remove(struct session_table *table, struct session_entry *session);
/* Walks the table: start `cursor` at 0. Returns NULL at the end. */
struct session_entry *session_table_next(const struct session_table *table, uint32_t *cursor);

/* Returns the plan that it replaces, which readers may still be using. */
static inline const struct forward_plan *
session_set_plan(struct session_entry *session, const struct forward_plan *plan)
{
	const struct forward_plan *old = atomic_load_explicit(&session->plan, memory_order_relaxed);

	/* Pairs with the acquire in session_plan(). */
	atomic_store_explicit(&session->plan, plan, memory_order_release);
	return old;
}

/* Workers may call the rest too. */

/* NULL while the session is being added, and once it has been removed. */
static inline const struct forward_plan *
session_plan(const struct session_entry *session)
{
	return atomic_load_explicit(&session->plan, memory_order_acquire);
}

/* Atomic, since other workers read the mark too, and learn from it that it is not theirs. */
static inline uint8_t
session_mark(const struct session_entry *session)
{
	return __atomic_load_n(&session->mark, __ATOMIC_RELAXED);
}

static inline void
session_set_mark(struct session_entry *session, uint8_t mark)
{
	__atomic_store_n(&session->mark, mark, __ATOMIC_RELAXED);
}

struct session_entry *session_table_find(const struct session_table *table,
					 const struct session_key *key);

#define SESSION_BULK_MAX 64

/* Sets each key's index in table->sessions, or a negative one where there is no such session. */
void session_table_find_bulk(const struct session_table *table, const struct session_key *keys,
			     const uint64_t *hashes, unsigned int count, int32_t *positions);

/* Compares the key with the addresses in an IP header. The session must be of this family. */
static inline bool
session_has_addresses(const struct session_entry *session, enum ip_family family,
		      const uint8_t *addresses)
{
	if (family == IP_V6)
		return memcmp(&session->key, addresses, sizeof(session->key)) == 0;
	return load32(session->key.source.bytes + IP_V4_OFFSET) == load32(addresses) &&
	       load32(session->key.group.bytes + IP_V4_OFFSET) == load32(addresses + 4);
}

#endif
