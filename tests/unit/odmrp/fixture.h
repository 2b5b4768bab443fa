/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * One engine with the default settings, whose neighbours and workers the test plays. A neighbour
 * is a number N, with the address 10.0.0.N, and is on the radio unless the message says otherwise.
 */

#ifndef TESTS_UNIT_ODMRP_FIXTURE_H
#define TESTS_UNIT_ODMRP_FIXTURE_H

#include "control/odmrp/inspect.h"
#include "tests/unit/unit.h"

#define MS(count) ((usec_t)(count)*USEC_PER_MS)
#define REFRESH MS(3000)
#define JITTER MS(10)
#define ACK_TIMEOUT MS(100)
#define HOLD MS(300)
/* Long enough for a reply and all its retransmissions to fail. */
#define ALL_RETRIES (4 * (ACK_TIMEOUT + JITTER))

#define MAX_SENT 4096
#define ANY_PORT MAX_PORTS

enum {
	LAN,
	OTHER_LAN,
	RADIO,
	WIRE,
	PORTS,
};

enum {
	SELF = 100, /* our address on the radio; on the wire it is one more */
	PARENT = 1,
	OTHER_PARENT,
	CHILD,
	OTHER_CHILD,
	STRANGER,
};

struct sent {
	usec_t at;
	unsigned int port;
	struct odmrp_message message;
	/* What the message points to. */
	uint8_t unknown[8];
	struct ip_addr list[8];
};

struct fixture {
	struct control control;
	struct odmrp_config config; /* change it, then call configure() */
	struct odmrp *odmrp;
	uint32_t random;

	/* What the next messages and packets are about, and where they come in. */
	struct session_key key;
	unsigned int port;

	portset_t members;
	uint64_t packets;
	int set_result;
	unsigned int rules_set;
	unsigned int rules_removed;

	unsigned int sent_count; /* reset it to forget */
	struct sent sent[MAX_SENT];
};

int fixture_setup(void **state);
int fixture_teardown(void **state);
#define ENGINE_TEST(name) cmocka_unit_test_setup_teardown(name, fixture_setup, fixture_teardown)

struct ip_addr router(unsigned int number);
void configure(struct fixture *f);
void set_members(struct fixture *f, portset_t members);
void set_port_up(struct fixture *f, unsigned int port, bool up);
/* Fires each timer at its time. */
void advance(struct fixture *f, usec_t duration);

/* `hops` is the sender's distance from the source. */
struct odmrp_message query(const struct fixture *f, uint32_t seq, uint8_t hops);
struct odmrp_message reply(const struct fixture *f, uint32_t seq, unsigned int next_hop);
/* Neither this nor the next two let any time pass. */
void hear(struct fixture *f, unsigned int from, const struct odmrp_message *message);
void hear_query(struct fixture *f, unsigned int from, uint32_t seq, uint8_t hops);
void hear_reply(struct fixture *f, unsigned int from, uint32_t seq, unsigned int next_hop);

unsigned int count_sent(const struct fixture *f, enum odmrp_kind kind, unsigned int port);
/* Acknowledgements are the replies to SELF. */
unsigned int replies_to(const struct fixture *f, unsigned int next_hop);
/* There must be one. */
const struct sent *last_sent(const struct fixture *f, enum odmrp_kind kind);

/* The session of `key`, which must exist. */
struct odmrp_session_view view(const struct fixture *f);
bool has_session(const struct fixture *f);
uint64_t counter(const struct fixture *f, enum odmrp_counter which);
bool is_blacklisted(const struct fixture *f, unsigned int neighbor);

#endif
