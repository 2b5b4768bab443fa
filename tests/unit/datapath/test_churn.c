/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Two workers forward flat out while sessions are added, replaced and removed and the ports are
 * published again. Built with AddressSanitizer, which reports any snapshot that is freed early.
 */

#include <errno.h>

#include <rte_mbuf.h>

#include "lib/packet/bytes.h"
#include "tests/unit/datapath/rig.h"

#define WORKERS 2
#define STABLE 8
#define SESSIONS 64
#define CHANGES 40000
#define LEAST_PACKETS 100000
#define FRAME_LEN (ETHER_HEADER_LEN + 100)

/* A link whose queue never runs dry. Each worker has one, and writes only its own. */
static struct source {
	alignas(64) atomic_ullong made;
	uint64_t stable_made;
} sources[WORKERS];

static uint8_t frames_of[SESSIONS][FRAME_LEN];
static atomic_bool flowing;
static atomic_ullong stable_sent;
static atomic_ullong misdirected;

static uint16_t
generate(void *context, struct rte_mbuf **frames, uint16_t count)
{
	struct source *source = context;
	struct rte_mempool *pool = datapath_pool(rig.datapath, (unsigned int)(source - sources));
	uint64_t made = source->made;

	if (!flowing || rte_pktmbuf_alloc_bulk(pool, frames, count) != 0)
		return 0;
	for (unsigned int i = 0; i < count; i++, made++) {
		memcpy(rte_pktmbuf_append(frames[i], FRAME_LEN), frames_of[made % SESSIONS],
		       FRAME_LEN);
		source->stable_made += made % SESSIONS < STABLE;
	}
	source->made = made;
	return count;
}

/* Even sessions only ever have rules for the radio, and odd ones for the wire. */
static uint16_t
swallow(void *context, struct rte_mbuf **frames, uint16_t count)
{
	for (unsigned int i = 0; i < count; i++) {
		unsigned int session =
			get_be32(rte_pktmbuf_mtod(frames[i], uint8_t *) + FRAME_LEN - 4);

		stable_sent += session < STABLE;
		misdirected += context != &rig.links[RADIO + session % 2];
	}
	rte_pktmbuf_free_bulk(frames, count);
	return count;
}

static uint16_t
nothing(void *context, struct rte_mbuf **frames, uint16_t count)
{
	(void)context;
	(void)frames;
	(void)count;
	return 0;
}

/* Ports that do not exist make each rule, and so each snapshot, one of a kind. */
static int
set_new_rule(unsigned int session)
{
	struct session_key key = key_of((struct recipe){.session = (uint16_t)session});
	struct session_rule rule = {PORT_BIT(RADIO + session % 2), next_random() << PORTS, LAN,
				    .hold = false};

	return datapath_session_set(rig.datapath, &key, &rule);
}

static int
setup(void **state)
{
	(void)state;
	/* So few buffers that no hand-off ring can fill. */
	rig_open(&(struct datapath_config){SESSIONS, 64, 16, 1000});
	rig.links[LAN] = (struct link){generate, swallow, WORKERS, WORKERS, .multi_segment = true};
	for (unsigned int link = RADIO; link <= WIRE; link++)
		rig.links[link] =
			(struct link){nothing, swallow, 0, WORKERS, .multi_segment = true};
	for (unsigned int i = 0; i < WORKERS; i++) {
		rig.links[LAN].queues[i] = (struct link_queue){&sources[i], -1};
		rig.links[RADIO].queues[i].context = &rig.links[RADIO];
		rig.links[WIRE].queues[i].context = &rig.links[WIRE];
	}
	rig_configure();
	for (uint16_t session = 0; session < SESSIONS; session++) {
		struct bytes packet =
			make_packet((struct recipe){.session = session, .serial = session});

		memcpy(frames_of[session], rig_frame(&packet, 0).data, FRAME_LEN);
		assert_int_equal(set_new_rule(session), 0);
	}
	return 0;
}

static void
change_something(unsigned int turn)
{
	unsigned int session = next_random() % SESSIONS;
	struct session_key key = key_of((struct recipe){.session = (uint16_t)session});

	if (session >= STABLE && next_random() % 3 == 0)
		datapath_session_remove(rig.datapath, &key);
	else
		/* A worker that is kept from running keeps removed sessions' places taken. */
		while (set_new_rule(session) == -ENOSPC)
			rig_wait();
	if (turn % 2000 == 0) {
		rig_configure();
		rig_poll();
	}
}

static void
stable_sessions_lose_nothing_while_others_change(void **state)
{
	uint64_t stable_made = 0;

	(void)state;
	flowing = true;
	for (unsigned int turn = 0;
	     turn < CHANGES || sources[0].made < LEAST_PACKETS || sources[1].made < LEAST_PACKETS;
	     turn++)
		change_something(turn);
	flowing = false;
	rig_configure();
	for (unsigned int i = 0; i < WORKERS; i++) {
		rig.injected += sources[i].made;
		stable_made += sources[i].stable_made;
	}
	rig_settle();
	assert_int_equal(stable_sent, stable_made);
	assert_int_equal(misdirected, 0);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(stable_sessions_lose_nothing_while_others_change,
						setup, rig_teardown),
	};

	/* The portable pipeline is the one that is built with the sanitizer. */
	rig_start_eal(WORKERS, 128);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
