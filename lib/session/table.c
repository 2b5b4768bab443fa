/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/session/table.h"

#include <assert.h>
#include <errno.h>

#include <rte_bitops.h>
#include <rte_hash.h>
#include <rte_random.h>

#include "lib/dpd/table_memory.h"

#define RETIRING 1024 /* positions for sessions that wait for their grace period */

static_assert(offsetof(struct session_entry, flow.fragments) == 64,
	      "the first line is the busy one");
static_assert(SESSION_BULK_MAX <= RTE_HASH_LOOKUP_BULK_MAX, "rte_hash takes no more");

/* A cuckoo table cannot be filled to the brim. */
static uint32_t
positions_for(uint32_t capacity)
{
	return capacity + capacity / 8 + RETIRING;
}

size_t
session_table_heap_needed(uint32_t capacity)
{
	const size_t key = 48;		     /* with its pointer, aligned */
	const size_t structure = 8 + 4 + 16; /* in a bucket, the free ring and the defer queue */
	uint32_t positions = positions_for(capacity);

	return positions * key + rte_align32pow2(positions + 2) * structure;
}

int
session_table_init(struct session_table *table, uint32_t capacity, struct rte_rcu_qsbr *qsbr,
		   uint64_t random)
{
	struct rte_hash_rcu_config rcu = {.v = qsbr, .mode = RTE_HASH_QSBR_MODE_DQ};
	struct rte_hash_parameters parameters = {
		.name = "sessions",
		.entries = positions_for(capacity),
		.key_len = sizeof(struct session_key),
		.socket_id = SOCKET_ID_ANY,
		.extra_flag = RTE_HASH_EXTRA_FLAGS_RW_CONCURRENCY_LF,
	};

	*table = (struct session_table){.positions = parameters.entries, .capacity = capacity};
	hash_seed_init(&table->seed, random);
	table->sessions = table_map(table->positions * sizeof(*table->sessions));
	table->index = rte_hash_create(&parameters);
	if (table->sessions == NULL || table->index == NULL ||
	    rte_hash_rcu_qsbr_add(table->index, &rcu) != 0)
		return -ENOMEM;
	return 0;
}

void
session_table_free(struct session_table *table)
{
	rte_hash_free(table->index);
	table_unmap(table->sessions, table->positions * sizeof(*table->sessions));
}

/* Equals packet_session_hash() of the session's packets, so a worker hashes only once. */
static uint64_t
session_hash(const struct session_table *table, const struct session_key *key)
{
	enum ip_family family = ip_addr_family(&key->group);
	uint8_t addresses[sizeof(*key)];
	unsigned int len = ip_family_len(family);

	memcpy(addresses, key->source.bytes + sizeof(key->source) - len, len);
	memcpy(addresses + len, ip_addr_wire(&key->group), len);
	return hash_addresses(&table->seed, family, addresses);
}

static hash_sig_t
signature(uint64_t hash)
{
	return (hash_sig_t)hash;
}

struct session_entry *
session_table_add(struct session_table *table, const struct session_key *key)
{
	struct session_entry *session;
	int32_t position;

	if (table->count == table->capacity)
		return NULL;
	position =
		rte_hash_add_key_with_hash(table->index, key, signature(session_hash(table, key)));
	if (position < 0)
		return NULL;
	table->count++;
	session = &table->sessions[position];
	session->key = *key;
	session->packets = 0;
	session->bytes = 0;
	session->duplicates = 0;
	session->way_back = 0;
	session->mark = 0;
	dpd_flow_init(&session->flow, (uint32_t)rte_rand());
	return session;
}

void
session_table_remove(struct session_table *table, struct session_entry *session)
{
	/* The deletion starts the grace period, so the plan must be out of reach before it. */
	session_set_plan(session, NULL);
	rte_hash_del_key_with_hash(table->index, &session->key,
				   signature(session_hash(table, &session->key)));
	table->count--;
}

struct session_entry *
session_table_next(const struct session_table *table, uint32_t *cursor)
{
	const void *key;
	void *data;
	int32_t position = rte_hash_iterate(table->index, &key, &data, cursor);

	return position < 0 ? NULL : &table->sessions[position];
}

struct session_entry *
session_table_find(const struct session_table *table, const struct session_key *key)
{
	int32_t position =
		rte_hash_lookup_with_hash(table->index, key, signature(session_hash(table, key)));

	return position < 0 ? NULL : &table->sessions[position];
}

void
session_table_find_bulk(const struct session_table *table, const struct session_key *keys,
			const uint64_t *hashes, unsigned int count, int32_t *positions)
{
	const void *pointers[SESSION_BULK_MAX];
	hash_sig_t signatures[SESSION_BULK_MAX];

	if (count == 0)
		return;
	for (unsigned int i = 0; i < count; i++) {
		pointers[i] = &keys[i];
		signatures[i] = signature(hashes[i]);
	}
	rte_hash_lookup_with_hash_bulk(table->index, pointers, signatures, count, positions);
}
