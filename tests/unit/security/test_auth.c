/* SPDX-License-Identifier: BSD-3-Clause */

/* Two wires with clocks of their own, and the packets between them in the test's hands. */

#include <stdio.h>

#include "control/odmrp/wire/auth/icv.h"
#include "control/odmrp/wire/auth/replay.h"
#include "tests/unit/wire/fixture.h"

#define TOLERANCE 30
#define ICV_FLAGS_AT 28
#define HOUR 3600
#define TODAY 1800000000

static const struct icv_key old_key = {3, 16, "old", "0123456789abcdef"};
static const struct icv_key new_key = {4, 16, "next", "fedcba9876543210"};

static struct side {
	struct fixture *f;
	uint32_t wall;
	struct icv_keys keys;
	struct wire_config config;
} tx, rx;

static char warning[320];

static uint32_t
draw(void *context)
{
	static uint32_t drawn;

	(void)context;
	return ++drawn;
}

static uint32_t
wall_seconds(void *context)
{
	return context == tx.f ? tx.wall : rx.wall;
}

static void
keep_warning(void *context, enum control_log_level level, const char *kind, const char *line)
{
	(void)context, (void)level, (void)kind;
	snprintf(warning, sizeof(warning), "%s", line);
}

static void
use_keys(struct side *side, struct icv_keys keys)
{
	side->keys = keys;
	side->config.auth.keys = &side->keys;
	wire_configure(side->f->wire, &side->config);
}

static void
start(struct side *side)
{
	void *fixture;

	assert_int_equal(fixture_setup(&fixture), 0);
	*side = (struct side){.f = fixture, .wall = TODAY};
	side->f->control.env.random = draw;
	side->f->control.env.wall_seconds = wall_seconds;
	side->f->control.env.log = keep_warning;
	wire_config_defaults(&side->config);
	use_keys(side, (struct icv_keys){1, {old_key}});
}

static void
stop(struct side *side)
{
	void *fixture = side->f;

	fixture_teardown(&fixture);
}

static void
restart_sender(uint32_t wall)
{
	wire_destroy(tx.f->wire);
	tx.f->wire = wire_create(&tx.f->control, &tx.config);
	tx.f->control.now = 0;
	tx.wall = wall;
}

static int
set_up(void **state)
{
	(void)state;
	start(&tx);
	start(&rx);
	warning[0] = '\0';
	return 0;
}

static int
tear_down(void **state)
{
	(void)state;
	stop(&tx);
	stop(&rx);
	return 0;
}

static void
pass(uint32_t seconds)
{
	tx.wall += seconds;
	rx.wall += seconds;
	tx.f->control.now += seconds * USEC_PER_SEC;
	rx.f->control.now += seconds * USEC_PER_SEC;
}

static struct bytes
next_packet(void)
{
	struct odmrp_message message = example(ODMRP_JOIN_QUERY, IP_V4);

	tx.f->sent_count = 0;
	return *encode(tx.f, &message);
}

static unsigned int
hear(const struct bytes *packet)
{
	return receive_between(rx.f, "10.0.0.1", "224.0.0.109", packet);
}

/* WIRE_RX_MESSAGES for a packet that is accepted. */
static void
expect(struct bytes packet, enum wire_counter outcome)
{
	uint64_t before = counter(rx.f, outcome);

	assert_int_equal(hear(&packet), outcome == WIRE_RX_MESSAGES);
	assert_int_equal(counter(rx.f, outcome), before + 1);
}

static void
no_forgery_is_accepted_or_uses_up_the_original(void **state)
{
	struct bytes packet = next_packet();

	(void)state;
	rx.config.auth.max_senders = 1;
	use_keys(&rx, rx.keys);
	for (size_t bit = 0; bit < 8 * packet.len; bit++) {
		struct bytes changed = packet, cut = packet;

		/* No ICV covers its own TLV's reserved flags, which mean nothing. */
		if (bit / 8 == ICV_FLAGS_AT && bit % 8 < 2)
			continue;
		changed.at[bit / 8] ^= 1 << bit % 8;
		cut.len = bit / 8;
		assert_int_equal(hear(&changed) + hear(&cut), 0);
	}
	assert_int_equal(receive_between(rx.f, "10.0.0.2", "224.0.0.109", &packet), 0);
	assert_int_equal(counter(rx.f, WIRE_AUTH_UNSIGNED) + counter(rx.f, WIRE_AUTH_UNKNOWN_KEY) +
				 counter(rx.f, WIRE_AUTH_BAD_ICV),
			 counter(rx.f, WIRE_RX_PACKETS));
	expect(packet, WIRE_RX_MESSAGES);
}

static void
each_wrong_key_has_its_reason(void **state)
{
	struct icv_key misspelt = old_key;

	(void)state;
	misspelt.secret[0]++;
	use_keys(&tx, (struct icv_keys){1, {misspelt}});
	expect(next_packet(), WIRE_AUTH_BAD_ICV);
	use_keys(&tx, (struct icv_keys){1, {new_key}});
	expect(next_packet(), WIRE_AUTH_UNKNOWN_KEY);
	use_keys(&tx, (struct icv_keys){0});
	expect(next_packet(), WIRE_AUTH_UNSIGNED);
}

static void
a_change_of_keys_forgets_nothing(void **state)
{
	struct bytes first = next_packet();

	(void)state;
	expect(first, WIRE_RX_MESSAGES);
	use_keys(&rx, (struct icv_keys){2, {new_key, old_key}});
	expect(first, WIRE_AUTH_REPLAYED);
	expect(next_packet(), WIRE_RX_MESSAGES);
	use_keys(&tx, rx.keys);
	use_keys(&rx, (struct icv_keys){1, {new_key}});
	expect(next_packet(), WIRE_RX_MESSAGES);
	expect(first, WIRE_AUTH_UNKNOWN_KEY);
}

static void
an_overtaken_packet_counts_once_within_the_window(void **state)
{
	struct bytes outside = next_packet(), inside = next_packet();

	(void)state;
	for (unsigned int i = 1; i < REPLAY_WINDOW; i++)
		expect(next_packet(), WIRE_RX_MESSAGES);
	expect(outside, WIRE_AUTH_REPLAYED);
	expect(inside, WIRE_RX_MESSAGES);
	expect(inside, WIRE_AUTH_REPLAYED);
}

static void
a_restart_is_accepted_at_once_and_revives_nothing(void **state)
{
	struct bytes before = next_packet();

	(void)state;
	expect(before, WIRE_RX_MESSAGES);
	restart_sender(TODAY - TOLERANCE);
	expect(next_packet(), WIRE_RX_MESSAGES);
	expect(before, WIRE_AUTH_REPLAYED);
}

static void
a_wrong_clock_is_refused_and_named_until_it_is_set(void **state)
{
	(void)state;
	tx.wall = TODAY + TOLERANCE + 1;
	expect(next_packet(), WIRE_AUTH_STALE);
	assert_non_null(strstr(warning, "clock of 10.0.0.1 on radio0 is 31 s ahead of ours"));
	tx.wall = 0;
	expect(next_packet(), WIRE_AUTH_STALE);
	assert_non_null(strstr(warning, "is 1800000000 s behind ours"));
	tx.wall = TODAY;
	expect(next_packet(), WIRE_RX_MESSAGES);
}

static void
a_step_of_either_clock_loses_nothing_and_admits_nothing_late(void **state)
{
	uint32_t *clocks[] = {&tx.wall, &rx.wall, &rx.wall, &tx.wall};
	struct bytes withheld;

	(void)state;
	tx.f->control.now += HOUR * USEC_PER_SEC;
	expect(next_packet(), WIRE_RX_MESSAGES);
	for (size_t i = 0; i < ARRAY_SIZE(clocks); i++) {
		*clocks[i] += i % 2 ? HOUR : -HOUR;
		pass(10 * TOLERANCE);
		expect(next_packet(), WIRE_RX_MESSAGES);
		withheld = next_packet();
		pass(TOLERANCE + 1);
		expect(withheld, WIRE_AUTH_STALE);
	}
}

static void
a_full_table_refuses_newcomers_until_a_sender_is_stale(void **state)
{
	struct bytes first;

	(void)state;
	rx.config.auth.max_senders = 1;
	use_keys(&rx, rx.keys);
	tx.wall += TOLERANCE;
	first = next_packet();
	expect(first, WIRE_RX_MESSAGES);
	restart_sender(TODAY);
	pass(2 * TOLERANCE);
	expect(next_packet(), WIRE_AUTH_SENDER_LIMIT);
	expect(first, WIRE_AUTH_REPLAYED);
	pass(1);
	expect(next_packet(), WIRE_RX_MESSAGES);
	expect(first, WIRE_AUTH_STALE);
}

static void
with_no_clock_only_what_is_remembered_is_refused(void **state)
{
	struct bytes runs[3];

	(void)state;
	rx.config.auth = (struct auth_config){.clock_tolerance_s = 0, .max_senders = 2};
	use_keys(&rx, rx.keys);
	for (size_t i = 0; i < ARRAY_SIZE(runs); i++) {
		restart_sender(0);
		runs[i] = next_packet();
		expect(runs[i], WIRE_RX_MESSAGES);
	}
	expect(runs[2], WIRE_AUTH_REPLAYED);
	expect(runs[1], WIRE_AUTH_REPLAYED);
	expect(runs[0], WIRE_RX_MESSAGES);
	assert_string_equal(warning, "");
}

static void
signed_packets_fit_the_mtu(void **state)
{
	struct odmrp_message message = example(ODMRP_JOIN_QUERY, IP_V4);
	unsigned int delivered = 0;

	(void)state;
	for (unsigned int i = 0; i < 200; i++)
		wire_send(tx.f->wire, 0, &message);
	wire_flush(tx.f->wire);
	for (const struct sent *sent = tx.f->sent; sent < tx.f->sent + tx.f->sent_count; sent++) {
		assert_in_range(datagram_header_len(&sent->datagram) + sent->payload.len, 1, 1500);
		delivered += hear(&sent->payload);
	}
	assert_int_equal(delivered, 200);
}

#define AUTH_TEST(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int
main(void)
{
	const struct CMUnitTest tests[] = {
		AUTH_TEST(no_forgery_is_accepted_or_uses_up_the_original),
		AUTH_TEST(each_wrong_key_has_its_reason),
		AUTH_TEST(a_change_of_keys_forgets_nothing),
		AUTH_TEST(an_overtaken_packet_counts_once_within_the_window),
		AUTH_TEST(a_restart_is_accepted_at_once_and_revives_nothing),
		AUTH_TEST(a_wrong_clock_is_refused_and_named_until_it_is_set),
		AUTH_TEST(a_step_of_either_clock_loses_nothing_and_admits_nothing_late),
		AUTH_TEST(a_full_table_refuses_newcomers_until_a_sender_is_stale),
		AUTH_TEST(with_no_clock_only_what_is_remembered_is_refused),
		AUTH_TEST(signed_packets_fit_the_mtu),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
