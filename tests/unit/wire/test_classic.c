/* SPDX-License-Identifier: BSD-3-Clause */

/* The classic format. Each word of hex is a row of a diagram in draft-ietf-manet-odmrp-04, 4. */

#include "tests/unit/wire/fixture.h"

#define US "0a000001"
#define THEM "0a000009"
#define QUERY_FROM(hop) "01001e02 ef010203 89abcdef c0000201 " hop " "
#define NO_GPS "00000000 00000000 00000000 00000000 "
/* 0.5 W, 51.25 N, 12.5 m/s, due west, and five seconds. */
#define GPS "6afd86c0 54310a20 04e26978 00001388 "
#define DATA "45000016 00000000 20fd0000 c0000201 ef010203 abcd"
#define REPLY_FROM(hop, start) start " ef010203 " hop " ffffffff "
#define TWO_ENTRIES "c0000201 c0000202 00000000 c0000203 c0000204 000005dc"

static void
use_format(struct fixture *f, enum wire_format format)
{
	struct wire_config config;

	wire_config_defaults(&config);
	config.format = format;
	wire_configure(f->wire, &config);
}

static struct fixture *
classic(void **state)
{
	use_format(*state, WIRE_CLASSIC);
	return *state;
}

/* Returns how many messages were delivered. Data lasts until the next call. */
static unsigned int
hear(struct fixture *f, const char *hex)
{
	static struct bytes packet;

	packet = from_hex(hex);
	return receive_between(f, "10.0.0.9", "224.0.0.109", &packet);
}

static void
assert_sent(const struct fixture *f, unsigned int index, const char *hex)
{
	assert_true(index < f->sent_count);
	assert_hex(f->sent[index].payload.at, f->sent[index].payload.len, hex);
}

static struct odmrp_message
query(void)
{
	struct odmrp_message message = example(ODMRP_JOIN_QUERY, IP_V4);

	message.seq = 0x89abcdef;
	message.query.hop_limit = 30;
	message.query.hop_count = 2;
	return message;
}

static void
queries_match_the_diagram(void **state)
{
	const struct bytes data = from_hex(DATA);
	struct fixture *f = classic(state);
	struct odmrp_message message = query();

	wire_send(f->wire, 0, &message);
	message.query.hop.has_motion = true;
	message.query.hop.motion = (struct motion){51.25, -0.5, 12.5, 270};
	message.query.hop.lifetime = (struct lifetime){true, 5 * USEC_PER_SEC};
	message.query.data = (struct query_data){.ip = data.at, .len = data.len};
	wire_send(f->wire, 0, &message);
	f->control.ports[0].mtu = (uint16_t)(64 + data.len - 1);
	wire_send(f->wire, 0, &message);

	assert_sent(f, 0, QUERY_FROM(US) NO_GPS);
	assert_sent(f, 1, QUERY_FROM(US) GPS DATA);
	assert_sent(f, 2, QUERY_FROM(US) GPS);
	assert_int_equal(counter(f, WIRE_PIGGYBACK_LOST), 1);
}

static void
queries_are_read_with_and_without_gps_and_data(void **state)
{
	struct fixture *f = classic(state);
	const struct join_query *got = &f->last.query;
	const struct odmrp_message wanted = query();

	assert_int_equal(hear(f, QUERY_FROM(THEM) GPS DATA), 1);
	assert_memory_equal(&f->last.key, &wanted.key, sizeof(wanted.key));
	assert_true(f->last.seq == wanted.seq && got->hop_limit == 30 && got->hop_count == 2);
	assert_true(got->hop.has_motion && got->hop.lifetime.left == 5 * USEC_PER_SEC);
	assert_memory_equal(&got->hop.motion, (&(struct motion){51.25, -0.5, 12.5, 270}),
			    sizeof(struct motion));
	assert_hex(got->data.ip, got->data.len, DATA);

	assert_int_equal(hear(f, QUERY_FROM(THEM) DATA), 1);
	assert_false(got->hop.has_motion);
	assert_hex(got->data.ip, got->data.len, DATA);
	assert_int_equal(hear(f, QUERY_FROM(THEM)), 1);
	assert_int_equal(hear(f, QUERY_FROM(THEM) NO_GPS), 1);
	assert_false(got->hop.has_motion || got->hop.lifetime.is_predicted || got->data.len > 0);
	assert_int_equal(hear(f, QUERY_FROM(THEM) "ffffffff 00000001 00000000 ffffffff"), 1);
	assert_true(!got->hop.has_motion && got->hop.lifetime.left == TIME_NEVER);
}

static void
replies_share_a_table_and_are_numbered_by_their_sender(void **state)
{
	struct odmrp_message first = example(ODMRP_JOIN_REPLY, IP_V4);
	const struct odmrp_message between = query();
	struct fixture *f = classic(state);
	struct odmrp_message second = first;

	second.key.source = addr_of("192.0.2.3");
	second.reply.next_hop = addr_of("192.0.2.4");
	second.reply.lifetime = (struct lifetime){true, 1500 * USEC_PER_MS};
	wire_send(f->wire, 0, &first);
	wire_send(f->wire, 0, &between);
	wire_send(f->wire, 0, &second);
	first.reply.ack_required = true;
	first.reply.leaf = true;
	wire_send(f->wire, 0, &first);
	first.key.group = addr_of("239.1.2.4");
	wire_send(f->wire, 0, &first);
	wire_flush(f->wire);

	assert_sent(f, 1, REPLY_FROM(US, "02024000") TWO_ENTRIES);
	assert_sent(f, 2, "02018000 ef010203 " US " 00000000 c0000201 c0000202 00000000");
	assert_sent(f, 3, "02018000 ef010204 " US " 00000001 c0000201 c0000202 00000000");
}

static void
a_table_ends_at_the_mtu_or_the_largest_count(void **state)
{
	const struct odmrp_message reply = example(ODMRP_JOIN_REPLY, IP_V4);
	struct fixture *f = classic(state);

	f->control.ports[1].mtu = 4000;
	for (unsigned int i = 0; i < 256; i++) {
		wire_send(f->wire, 0, &reply);
		wire_send(f->wire, 1, &reply);
	}
	assert_int_equal(f->sent_count, 3);
	assert_int_equal(f->sent[0].payload.at[1], (1500 - 28 - 16) / 12);
	assert_int_equal(f->sent[2].payload.at[1], 255);
}

static void
replies_are_read_with_and_without_expiration_times(void **state)
{
	struct fixture *f = classic(state);
	const struct join_reply *got = &f->last.reply;

	assert_int_equal(hear(f, REPLY_FROM(THEM, "02027fff") TWO_ENTRIES), 2);
	assert_string_equal(ip_addr_text(&f->last.key.source).s, "192.0.2.3");
	assert_string_equal(ip_addr_text(&got->next_hop).s, "192.0.2.4");
	assert_true(!got->ack_required && !got->leaf && got->lifetime.left == 1500 * USEC_PER_MS);
	assert_int_equal(
		hear(f, REPLY_FROM(THEM, "02028000") "c0000201 c0000202 c0000203 c0000205"), 2);
	assert_string_equal(ip_addr_text(&got->next_hop).s, "192.0.2.5");
	assert_true(got->ack_required && got->leaf && !got->lifetime.is_predicted);
}

static void
each_fault_is_counted(void **state)
{
	static const struct {
		const char *hex;
		enum wire_counter counter;
		unsigned int delivered;
	} faults[] = {
		{"", WIRE_BAD_SIZE, 0},
		{"01001e02 ef010203", WIRE_BAD_SIZE, 0},
		{QUERY_FROM(THEM) "00000000", WIRE_BAD_SIZE, 0},
		{REPLY_FROM(THEM, "02010000") TWO_ENTRIES, WIRE_BAD_SIZE, 0},
		{REPLY_FROM(THEM, "03020000") TWO_ENTRIES, WIRE_UNKNOWN_TYPE, 0},
		{"00 0103 0006 0000", WIRE_UNKNOWN_TYPE, 0}, /* OLSRv2 */
		{QUERY_FROM("0a000008"), WIRE_BAD_PREVIOUS_HOP, 0},
		{"01001e02 e0000005 89abcdef c0000201" THEM, WIRE_BAD_GROUP, 0},
		{REPLY_FROM(THEM, "02020000") "c0000201 e0000001 c0000201 c0000202",
		 WIRE_BAD_ADDRESS, 1},
		{QUERY_FROM(THEM) NO_GPS DATA "00", WIRE_BAD_PIGGYBACK, 1},
		{QUERY_FROM(THEM) NO_GPS "45000014 00000000 20fd0000 c0000209 ef010203",
		 WIRE_BAD_PIGGYBACK, 1},
		{QUERY_FROM(THEM) NO_GPS "45000014 00000000 20fd0000 c0000201 ef010209",
		 WIRE_BAD_PIGGYBACK, 1},
	};
	struct fixture *f = classic(state);

	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		uint64_t before = counter(f, faults[i].counter);

		assert_int_equal(hear(f, faults[i].hex), faults[i].delivered);
		assert_int_equal(counter(f, faults[i].counter), before + 1);
	}
	assert_int_equal(f->last.query.data.len, 0);
}

static void
the_other_format_is_counted_and_logged_once(void **state)
{
	struct fixture *f = *state;

	assert_int_equal(hear(f, "01" QUERY), 1); /* RFC 5444, with a reserved bit set */
	assert_int_equal(hear(f, QUERY_FROM(THEM) NO_GPS), 0);
	assert_int_equal(hear(f, REPLY_FROM(THEM, "02020000") TWO_ENTRIES), 0);
	assert_true(counter(f, WIRE_OTHER_FORMAT) == 2 && f->logged == 1);
	assert_non_null(strstr(f->line, "10.0.0.9 on port radio0 seems to have "
					"protocol.wire_format \"classic\""));
	use_format(f, WIRE_CLASSIC);
	assert_int_equal(hear(f, "00" QUERY) + hear(f, "00" REPLY), 0);
	assert_true(counter(f, WIRE_OTHER_FORMAT) == 4 && f->logged == 2);
	assert_non_null(strstr(f->line, "protocol.wire_format \"rfc5444\""));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(queries_match_the_diagram),
		WIRE_TEST(queries_are_read_with_and_without_gps_and_data),
		WIRE_TEST(replies_share_a_table_and_are_numbered_by_their_sender),
		WIRE_TEST(a_table_ends_at_the_mtu_or_the_largest_count),
		WIRE_TEST(replies_are_read_with_and_without_expiration_times),
		WIRE_TEST(each_fault_is_counted),
		WIRE_TEST(the_other_format_is_counted_and_logged_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
