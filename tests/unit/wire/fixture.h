/* SPDX-License-Identifier: BSD-3-Clause */

/* A wire whose ports 0 and 1 are up, and a record of all that it delivers and sends. */

#ifndef TESTS_UNIT_WIRE_FIXTURE_H
#define TESTS_UNIT_WIRE_FIXTURE_H

#include "control/odmrp/wire/wire.h"
#include "tests/unit/rfc5444/hex.h"

/* The drafts' appendices, with S 192.0.2.1, G 239.1.2.3 and next hop 192.0.2.2. */
#define QUERY "e0930017c0000201123400000100ef0102030003808000"
#define REPLY "e1930022c0000201123400000100ef01020300038080000100c00002020003808001"
#define REPLY_ACK "e1930024c00002011234000280000100ef01020300038080000100c00002020003808001"
#define DISCOVERY                                                                                  \
	"e26300350803000880100103811001010100ef01020300038080000100c00002010003808001"             \
	"048003c000020b0c0d0e0003808002"
#define MARKING                                                                                    \
	"e313003112340004801001030100ef01020300038080000100c00002010003808001"                     \
	"048003c000020b0c0d0e0003808002"

/* Their parts. message_of() fills in the size. */
#define QUERY_HEADER "e093 0000 c0000201 1234"
#define REPLY_HEADER "e193 0000 c0000201 1234"
#define DISCOVERY_HEADER "e263 0000 08 03"
#define MARKING_HEADER "e313 0000 1234"
#define NO_TLVS "0000"
#define GROUP "0100 ef010203 0003 808000"
#define NEXT_HOP "0100 c0000202 0003 808001"
#define SOURCE "0100 c0000201 0003 808001"
#define LIST "0480 03c00002 0b0c0d0e 0003 808002"

#define MAX_SENT 16
#define FIXED_RANDOM 0xfffffffeU

struct sent {
	unsigned int port;
	uint8_t mac[MAC_LEN]; /* zero for multicast */
	struct datagram datagram;
	struct bytes payload;
};

struct fixture {
	struct control control;
	struct wire *wire;

	unsigned int delivered;
	struct odmrp_message last; /* its pointers lead to the two below */
	struct ip_addr list[ODMRP_MAX_LOOP];
	uint8_t unknown[WIRE_MAX_UNKNOWN];

	unsigned int sent_count;
	struct sent sent[MAX_SENT];

	unsigned int logged;
	char line[320]; /* the last */
};

int fixture_setup(void **state);
int fixture_teardown(void **state);

#define WIRE_TEST(test) cmocka_unit_test_setup_teardown(test, fixture_setup, fixture_teardown)

/* A packet of one message, whose size field is corrected. */
struct bytes message_of(const char *hex);

/* A message of the drafts' examples, or the like in IPv6. */
struct odmrp_message example(enum odmrp_kind kind, enum ip_family family);

/* Each returns how many messages were delivered. */
unsigned int receive_between(struct fixture *f, const char *src, const char *dst,
			     const struct bytes *payload);
unsigned int receive(struct fixture *f, enum ip_family family, const struct bytes *payload);
unsigned int receive_message(struct fixture *f, const char *hex);

/* The packet that carries this message alone. */
const struct bytes *encode(struct fixture *f, const struct odmrp_message *message);

uint64_t counter(const struct fixture *f, enum wire_counter which);
void assert_same_message(const struct odmrp_message *a, const struct odmrp_message *b);
void assert_packet(const struct bytes *packet, const char *message_hex);

#endif
