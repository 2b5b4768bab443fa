/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Real workers in this process, on links that are rings. The test plays the control core and the
 * network. Every wait is for a condition, and fails the test after a generous time.
 */

#ifndef TESTS_UNIT_DATAPATH_RIG_H
#define TESTS_UNIT_DATAPATH_RIG_H

#include <stdatomic.h>

#include "lib/datapath/datapath.h"
#include "tests/unit/datapath/packets.h"

#define RIG_QUEUES 4

struct rig_queue {
	struct rte_ring *in;
	struct rte_ring *out;
	int wake_fd;
	atomic_bool stuck;
	atomic_uint senders[2]; /* the first lcore to transmit, plus one; and any other */
};

/* What datapath_poll() has passed up. */
struct rig_upcalls {
	unsigned int control_packets;
	unsigned int odmrp_packets;
	unsigned int first_packets;
	unsigned int refusals;
	portset_t too_big_for;
	/* Of the latest one. */
	unsigned int port;
	struct session_key key;
	enum verdict reason;
	struct bytes packet;
};

/* A test may change the policy and the links, and then call rig_configure(). */
extern struct rig {
	struct datapath *datapath;
	struct forward_policy policy;
	struct link links[PORTS];
	struct rig_queue queues[PORTS][RIG_QUEUES];
	struct rig_upcalls upcalls;
	uint64_t injected;
} rig;

extern const uint8_t neighbour_mac[MAC_LEN];

/* Starts the EAL. `simd_bits` limits the vector width. */
void rig_start_eal(unsigned int workers, unsigned int simd_bits);

void rig_open(const struct datapath_config *config);
/* For cmocka. The teardown checks that every frame got one verdict and every mbuf came back. */
int rig_setup(void **state);
int rig_teardown(void **state);
#define RIG_TEST(name) cmocka_unit_test_setup_teardown(name, rig_setup, rig_teardown)

/* When it returns, each worker has also finished the round that it was in. */
void rig_configure(void);
void rig_set_rule(struct recipe recipe, struct session_rule rule);

struct bytes rig_frame(const struct bytes *packet, uint16_t vlan);
void rig_inject_frame(unsigned int link, unsigned int queue, const struct bytes *frame);
/* On the first queue of the port's link, with its VLAN tag. Returns the packet. */
struct bytes rig_inject(unsigned int port, struct recipe recipe);

/* Sleeps a moment, and fails if the test has taken too long. For use in a loop. */
void rig_wait(void);
/* Waits until every frame is held or has its verdict. */
void rig_await_verdicts(void);
/* The same, and then rig_configure(). */
void rig_settle(void);
void rig_poll(void);
uint64_t rig_verdicts(enum verdict verdict);
uint64_t rig_events(enum datapath_event event);
uint64_t rig_tx_drops(unsigned int port, enum tx_drop reason);
uint64_t rig_held(void);

/* The next frame that was sent on a link, or NULL. */
struct rte_mbuf *rig_try_take(unsigned int link);
struct rte_mbuf *rig_take_mbuf(unsigned int link);
/* Checks the Ethernet header that the port should have given it, and frees the mbuf. */
struct bytes rig_unwrap(unsigned int port, struct rte_mbuf *mbuf);
struct bytes rig_take(unsigned int port);
/* Injects a packet, and checks that it is the next to leave on `out`. */
void rig_assert_forwards(unsigned int in, struct recipe recipe, unsigned int out);

#endif
