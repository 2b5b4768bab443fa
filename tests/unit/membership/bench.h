/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A few routers on one LAN, in virtual time. Tests run once for each family, so they name
 * addresses by number, and sources by letter: "ac" is the first and the third.
 */

#ifndef TESTS_UNIT_MEMBERSHIP_BENCH_H
#define TESTS_UNIT_MEMBERSHIP_BENCH_H

#include "control/membership/message.h"
#include "tests/unit/unit.h"

#define MS(n) ((usec_t)(n)*USEC_PER_MS)
#define SEC(n) ((usec_t)(n)*USEC_PER_SEC)

#define ROUTERS 3
#define LAN_PORT 5
#define SOURCES "abcdefgh"
#define MAX_SENT 4096
#define HOST 100 /* the number of the host that reports */

/* With the default timers. */
#define MEMBERSHIP_TIME SEC(260)
#define LEAVE_TIME MS(2250)
#define CANDIDACY MS(250)

struct node {
	struct control control;
	struct membership *membership; /* NULL while it is not running */
	struct membership_config config;
	struct membership_port_config port_config;
	bool cut_off;
	/* What its listener has been told; checked against the truth after every event. */
	bool designated;
	bool delivers[sizeof(SOURCES) - 1]; /* of group 1 */
};

struct sent {
	usec_t at;
	const struct node *from;
	uint8_t packet[DATAGRAM_MAX_HEADERS + MESSAGE_MAX_LEN];
	struct datagram datagram;
	struct membership_message message;
};

/* What the routers send in `family` is recorded, and reaches the others a millisecond later. */
struct bench {
	enum ip_family family;
	usec_t now;
	uint32_t random;
	struct node nodes[ROUTERS];
	struct sent sent[MAX_SENT];
	unsigned int sent_count;
	unsigned int delivered_count;
	unsigned int most_designated; /* at one time */
	unsigned int warnings;
};

extern struct bench bench;

#define BENCH_TEST(test) cmocka_unit_test_setup_teardown(test, bench_setup, bench_teardown)

int bench_setup(void **state);
int bench_teardown(void **state);
int bench_run_tests(const struct CMUnitTest *tests, size_t count);

/* Number 0 is the unspecified address. Routers have the addresses 10, 11 and 12. */
struct ip_addr lan_addr(unsigned int number);
struct ip_addr group_addr(unsigned int number);
/* '*' stands for any source. */
struct session_key key_of(char source, unsigned int group);

/* Starts with the node's configuration and port, as the test has left them. */
struct node *start(unsigned int index);
/* The first router, alone, once its start-up is over and forgotten. */
struct node *start_serving(void);
void crash(struct node *node);
struct control_port *port_of(struct node *node);
void port_changed(struct node *node);

void advance(usec_t time);
void forget_sent(void);

/* These reach every running router. */
struct datagram datagram_from(unsigned int sender, const uint8_t *payload, size_t len);
void hear(const struct datagram *datagram);
size_t write_record(uint8_t *at, uint8_t type, struct ip_addr group, const char *sources);
void hear_record(enum record_type type, unsigned int group, const char *sources);
void hear_join(enum generation generation, unsigned int group);
void hear_leave(unsigned int group);
void hear_query(unsigned int sender, struct membership_message query);
void hear_general_query(unsigned int sender, enum generation generation);

/* The sources whose packets to the group the router would deliver, as letters. */
const char *delivered(const struct node *node, unsigned int group);
/* Such as "EXCLUDE 260 a:2 b:0", with the seconds left; "" if the router lacks the group. */
const char *state_of(const struct node *node, unsigned int group);
/* The specific queries sent: "G" for a group or else the sources, and "!" if suppressed. */
const char *specific_queries(void);

unsigned int count_sent(const struct node *from, enum message_type type);
const struct sent *last_sent(const struct node *from, enum message_type type);
struct lan_view view_of(const struct node *node);
uint64_t counter(const struct node *node, enum membership_counter which);
void assert_addr(struct ip_addr addr, struct ip_addr expected);

#endif
