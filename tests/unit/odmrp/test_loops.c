/* SPDX-License-Identifier: BSD-3-Clause */

/* ODMRP-ASYM, message by message. */

#include "control/odmrp/extensions/asym/asym.h"
#include "tests/unit/odmrp/fixture.h"

#define DISCOVERY_TIMEOUT (33 * JITTER + ACK_TIMEOUT)
#define ROUND 7

/* A loop message from the routers whose numbers are the bytes of `numbers`. */
struct crafted {
	struct odmrp_message message;
	struct ip_addr list[8];
};

#define LIST(...) ((const char[]){__VA_ARGS__, 0})

static struct loop_message *
craft(struct crafted *crafted, const struct fixture *f, enum odmrp_kind kind, const char *numbers,
      uint8_t summit, uint8_t min_hops)
{
	uint8_t count;

	crafted->list[0] = router(numbers[0]);
	for (count = 1; numbers[count] != 0; count++)
		crafted->list[count] = router(numbers[count]);
	crafted->message = (struct odmrp_message){
		.kind = kind,
		.key = f->key,
		.seq = ROUND,
		.loop = {true, crafted->list[0], 1, 32, count - 1, min_hops, summit, count,
			 crafted->list},
	};
	return &crafted->message.loop;
}

static void
hear_loop(struct fixture *f, enum odmrp_kind kind, const char *numbers, uint8_t summit,
	  uint8_t min_hops)
{
	struct crafted crafted;

	craft(&crafted, f, kind, numbers, summit, min_hops);
	hear(f, PARENT, &crafted.message);
}

static const struct loop_message *
assert_sent(const struct fixture *f, enum odmrp_kind kind, const char *numbers, uint8_t summit)
{
	const struct sent *sent = last_sent(f, kind);
	struct crafted expected;

	craft(&expected, f, kind, numbers, summit, 0);
	assert_int_equal(sent->message.loop.count, strlen(numbers));
	assert_memory_equal(sent->list, expected.list, strlen(numbers) * sizeof(*sent->list));
	assert_int_equal(sent->message.loop.summit, summit);
	return &sent->message.loop;
}

/* As a member three hops from the source. Returns the discovery's number. */
static uint16_t
fail_reply(struct fixture *f)
{
	f->members = PORT_BIT(LAN);
	hear_query(f, PARENT, ROUND, 2);
	advance(f, ALL_RETRIES);
	return last_sent(f, ODMRP_LOOP_DISCOVERY)->message.loop.number;
}

static void
close_loop(struct fixture *f, uint16_t number, uint8_t summit, uint8_t min_hops)
{
	struct crafted crafted;

	craft(&crafted, f, ODMRP_LOOP_DISCOVERY, LIST(SELF, CHILD, STRANGER, PARENT), summit,
	      min_hops)
		->number = number;
	hear(f, PARENT, &crafted.message);
}

static void
establish_loop(struct fixture *f)
{
	close_loop(f, fail_reply(f), 3, 1);
	hear_loop(f, ODMRP_LOOP_MARKING, LIST(SELF), 0, 3);
	advance(f, REFRESH / 2);
	f->sent_count = 0;
}

static void
a_failed_reply_starts_a_discovery_at_our_own_distance(void **state)
{
	struct fixture *f = *state;
	const struct loop_message *sent;
	struct odmrp_loop_view loop;

	fail_reply(f);
	sent = assert_sent(f, ODMRP_LOOP_DISCOVERY, LIST(SELF), 0);
	assert_true(sent->has_number && sent->hop_limit == 32 && sent->hop_count == 0);
	assert_int_equal(sent->min_hops, 3);
	assert_int_equal(last_sent(f, ODMRP_LOOP_DISCOVERY)->message.seq, ROUND);
	assert_true(odmrp_loop_find(f->odmrp, &f->key, &loop));
	assert_string_equal(odmrp_loop_state_name(loop.state), "discovering");
	assert_false(is_blacklisted(f, PARENT));

	advance(f, DISCOVERY_TIMEOUT);
	assert_true(is_blacklisted(f, PARENT));
	assert_false(odmrp_loop_find(f->odmrp, &f->key, &loop));
	assert_int_equal(count_sent(f, ODMRP_LOOP_DISCOVERY, RADIO), 1);
	assert_int_equal(counter(f, ODMRP_REPAIRS_STARTED), 0);
}

static void
only_a_loop_with_a_closer_summit_ends_the_wait(void **state)
{
	struct fixture *f = *state;
	uint16_t number = fail_reply(f);

	close_loop(f, number, 0, 0);
	close_loop(f, number, 3, 3);
	close_loop(f, number + 1, 3, 1);
	assert_int_equal(count_sent(f, ODMRP_LOOP_MARKING, ANY_PORT), 0);
	close_loop(f, number, 3, 2);
	close_loop(f, number, 2, 1);
	assert_int_equal(count_sent(f, ODMRP_LOOP_MARKING, WIRE), 1);
}

static void
the_marking_leaves_on_all_ports_and_ends_with_us(void **state)
{
	struct fixture *f = *state;

	close_loop(f, fail_reply(f), 3, 1);
	advance(f, JITTER);
	assert_int_equal(assert_sent(f, ODMRP_LOOP_MARKING, LIST(CHILD, STRANGER, PARENT, SELF), 2)
				 ->min_hops,
			 3);
	assert_int_equal(last_sent(f, ODMRP_LOOP_MARKING)->message.seq, ROUND);
	assert_int_equal(count_sent(f, ODMRP_LOOP_MARKING, WIRE), 1);
	assert_int_equal(count_sent(f, ODMRP_LOOP_MARKING, RADIO), 1);
}

static void
a_marked_loop_replaces_the_reply_until_another_parent_offers(void **state)
{
	struct fixture *f = *state;
	struct odmrp_loop_view loop;

	establish_loop(f);
	assert_true(odmrp_loop_find(f->odmrp, &f->key, &loop));
	assert_true(loop.state == ODMRP_LOOP_MARKED && loop.count == 3 && loop.summit == 2);
	assert_int_equal(view(f).rule.mesh_out, 0);

	hear_query(f, PARENT, ROUND + 1, 2);
	hear_loop(f, ODMRP_LOOP_MARKING, LIST(SELF), 0, 3);
	advance(f, REFRESH);
	assert_int_equal(count_sent(f, ODMRP_LOOP_MARKING, RADIO), 1);
	assert_int_equal(last_sent(f, ODMRP_LOOP_MARKING)->message.seq, ROUND + 1);
	assert_int_equal(count_sent(f, ODMRP_LOOP_DISCOVERY, ANY_PORT) + replies_to(f, PARENT), 0);
	assert_false(is_blacklisted(f, PARENT));

	hear_query(f, OTHER_PARENT, ROUND + 2, 2);
	advance(f, JITTER);
	assert_int_equal(replies_to(f, OTHER_PARENT), 1);
}

static void
a_marking_that_stays_away_is_repeated_and_then_given_up(void **state)
{
	struct fixture *f = *state;

	establish_loop(f);
	hear_query(f, PARENT, ROUND + 1, 2);
	/* It came back, but no router was close enough to be the summit. */
	hear_loop(f, ODMRP_LOOP_MARKING, LIST(SELF), 1, 3);
	advance(f, REFRESH);
	assert_int_equal(count_sent(f, ODMRP_LOOP_MARKING, RADIO), 4);
	assert_int_equal(counter(f, ODMRP_LOOPS_BROKEN), 1);
	assert_int_equal(replies_to(f, PARENT), 4);
	assert_int_equal(count_sent(f, ODMRP_LOOP_DISCOVERY, RADIO), 1);
}

static void
a_pause_leaves_time_to_read_the_discovery(void **state)
{
	struct fixture *f = *state;
	uint16_t number = fail_reply(f);

	control_run(&f->control, f->control.now + REFRESH, 100);
	close_loop(f, number, 3, 1);
	assert_int_equal(counter(f, ODMRP_MARKINGS_SENT), 1);
	assert_false(is_blacklisted(f, PARENT));
}

static void
a_parent_whose_port_went_down_meanwhile_is_not_blamed(void **state)
{
	struct fixture *f = *state;

	fail_reply(f);
	set_port_up(f, RADIO, false);
	advance(f, DISCOVERY_TIMEOUT);
	assert_int_equal(view(f).reply, ODMRP_REPLY_FAILED);
	assert_false(is_blacklisted(f, PARENT));
}

static void
discoveries_are_limited(void **state)
{
	struct fixture *f = *state;

	f->config.asym.max_loop_discoveries = 1;
	configure(f);
	f->members = PORT_BIT(LAN);
	hear_query(f, PARENT, ROUND, 2);
	f->key.group = addr_of("239.9.9.9");
	fail_reply(f);
	assert_int_equal(counter(f, ODMRP_DISCOVERIES_STARTED), 1);
	assert_int_equal(counter(f, ODMRP_DISCOVERY_LIMIT), 1);

	for (unsigned int i = 0; i < 40; i++) {
		f->key.group.bytes[15] = i;
		hear_loop(f, ODMRP_LOOP_DISCOVERY, LIST(CHILD), 0, 3);
	}
	assert_int_equal(counter(f, ODMRP_DISCOVERIES_RELAYED), 32);
	assert_int_equal(counter(f, ODMRP_LOOP_HISTORY_FULL), 8);
}

static void
a_flood_of_discoveries_leaves_room_for_markings(void **state)
{
	struct fixture *f = *state;

	f->config.asym.max_loop_discoveries = 1;
	configure(f);
	for (unsigned int i = 0; i < 40; i++) {
		f->key.group.bytes[15] = i;
		hear_loop(f, ODMRP_LOOP_DISCOVERY, LIST(CHILD), 0, 3);
	}
	for (unsigned int i = 0; i < 40; i++) {
		f->sent_count = 0;
		f->key.group.bytes[15] = i;
		hear_loop(f, ODMRP_LOOP_MARKING, LIST(SELF, STRANGER, CHILD), 2, 3);
	}
	assert_int_equal(counter(f, ODMRP_MARKINGS_RELAYED), 32);
}

static void
a_discovery_is_relayed_once_for_each_originator_session_and_number(void **state)
{
	struct fixture *f = *state;
	struct crafted crafted;

	hear_loop(f, ODMRP_LOOP_DISCOVERY, LIST(CHILD), 0, 3);
	hear_loop(f, ODMRP_LOOP_DISCOVERY, LIST(CHILD, STRANGER), 0, 3);
	hear_loop(f, ODMRP_LOOP_DISCOVERY, LIST(OTHER_CHILD, SELF + 1, STRANGER), 0, 3);
	assert_int_equal(count_sent(f, ODMRP_LOOP_DISCOVERY, WIRE), 1);
	assert_sent(f, ODMRP_LOOP_DISCOVERY, LIST(CHILD, SELF), 0);

	hear_loop(f, ODMRP_LOOP_DISCOVERY, LIST(OTHER_CHILD), 0, 3);
	craft(&crafted, f, ODMRP_LOOP_DISCOVERY, LIST(CHILD), 0, 3)->number = 2;
	hear(f, CHILD, &crafted.message);
	f->key.group = addr_of("239.9.9.9");
	hear_loop(f, ODMRP_LOOP_DISCOVERY, LIST(CHILD), 0, 3);
	assert_int_equal(count_sent(f, ODMRP_LOOP_DISCOVERY, WIRE), 4);
}

static void
the_hop_count_rises_to_a_limit_that_stays(void **state)
{
	struct fixture *f = *state;
	const struct loop_message *sent;
	struct crafted crafted;
	struct loop_message *loop =
		craft(&crafted, f, ODMRP_LOOP_DISCOVERY, LIST(CHILD, PARENT), 0, 3);

	loop->hop_limit = 1;
	hear(f, PARENT, &crafted.message);
	assert_int_equal(f->sent_count, 0);
	loop->hop_limit = 2;
	hear(f, PARENT, &crafted.message);
	sent = assert_sent(f, ODMRP_LOOP_DISCOVERY, LIST(CHILD, PARENT, SELF), 0);
	assert_true(sent->hop_limit == 2 && sent->hop_count == 2);

	loop->hop_count = 0;
	hear(f, PARENT, &crafted.message);
	hear_loop(f, ODMRP_LOOP_DISCOVERY, LIST(STRANGER), 1, 3);
	hear_loop(f, ODMRP_LOOP_MARKING, LIST(SELF, CHILD), 3, 3);
	assert_int_equal(counter(f, ODMRP_LOOP_INVALID), 3);
}

static void
the_summit_is_closer_and_saw_the_round(void **state)
{
	struct fixture *f = *state;

	hear_query(f, PARENT, ROUND - 1, 0);
	hear_loop(f, ODMRP_LOOP_DISCOVERY, LIST(CHILD), 0, 3);
	assert_sent(f, ODMRP_LOOP_DISCOVERY, LIST(CHILD, SELF), 0);

	hear_query(f, PARENT, ROUND, 1);
	hear_loop(f, ODMRP_LOOP_DISCOVERY, LIST(OTHER_CHILD), 0, 2);
	assert_sent(f, ODMRP_LOOP_DISCOVERY, LIST(OTHER_CHILD, SELF), 0);
	hear_loop(f, ODMRP_LOOP_DISCOVERY, LIST(STRANGER), 0, 3);
	assert_int_equal(assert_sent(f, ODMRP_LOOP_DISCOVERY, LIST(STRANGER, SELF), 2)->min_hops,
			 2);
}

static void
a_discovery_to_the_letter_of_the_draft_finds_a_summit(void **state)
{
	struct fixture *f = *state;
	struct crafted crafted;

	hear_query(f, PARENT, ROUND + 1, 1);
	craft(&crafted, f, ODMRP_LOOP_DISCOVERY, LIST(CHILD), 0, 0)->has_number = false;
	hear(f, CHILD, &crafted.message);
	hear(f, CHILD, &crafted.message);
	assert_int_equal(count_sent(f, ODMRP_LOOP_DISCOVERY, WIRE), 1);
	assert_sent(f, ODMRP_LOOP_DISCOVERY, LIST(CHILD, SELF), 2);
}

static void
a_marking_is_only_passed_on_before_its_summit(void **state)
{
	struct fixture *f = *state;

	hear_query(f, PARENT, ROUND, 0);
	hear_loop(f, ODMRP_LOOP_MARKING, LIST(STRANGER, SELF, CHILD), 0, 3);
	assert_int_equal(count_sent(f, ODMRP_LOOP_MARKING, ANY_PORT), 0);
	hear_loop(f, ODMRP_LOOP_MARKING, LIST(SELF, STRANGER, CHILD), 2, 3);
	hear_loop(f, ODMRP_LOOP_MARKING, LIST(SELF, STRANGER, CHILD), 2, 3);
	assert_int_equal(count_sent(f, ODMRP_LOOP_MARKING, WIRE), 1);
	assert_sent(f, ODMRP_LOOP_MARKING, LIST(STRANGER, CHILD), 1);
	assert_int_equal(view(f).rule.mesh_out, 0);
}

static void
the_summit_forwards_and_replies_if_it_is_still_closer(void **state)
{
	struct fixture *f = *state;

	hear_query(f, PARENT, ROUND, 2);
	hear_loop(f, ODMRP_LOOP_MARKING, LIST(SELF, STRANGER, CHILD), 1, 3);
	assert_sent(f, ODMRP_LOOP_MARKING, LIST(STRANGER, CHILD), 1);
	assert_int_equal(view(f).rule.mesh_out, 0);

	hear_loop(f, ODMRP_LOOP_MARKING, LIST(SELF, OTHER_CHILD), 1, 4);
	advance(f, JITTER);
	assert_sent(f, ODMRP_LOOP_MARKING, LIST(OTHER_CHILD), 0);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO) | PORT_BIT(WIRE));
	assert_int_equal(replies_to(f, PARENT), 1);
}

static void
the_source_as_summit_needs_no_reply(void **state)
{
	struct fixture *f = *state;
	struct crafted crafted;

	odmrp_first_data(f->odmrp, LAN, &f->key, NULL);
	craft(&crafted, f, ODMRP_LOOP_DISCOVERY, LIST(CHILD), 0, 1);
	crafted.message.seq = view(f).seq;
	hear(f, CHILD, &crafted.message);
	assert_int_equal(assert_sent(f, ODMRP_LOOP_DISCOVERY, LIST(CHILD, SELF), 2)->min_hops, 0);

	craft(&crafted, f, ODMRP_LOOP_MARKING, LIST(SELF, CHILD), 1, 1);
	crafted.message.seq = view(f).seq;
	hear(f, CHILD, &crafted.message);
	advance(f, HOLD);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO) | PORT_BIT(WIRE));
	assert_int_equal(count_sent(f, ODMRP_JOIN_REPLY, ANY_PORT), 0);
}

static void
after_the_summit_a_router_forwards_for_the_usual_time_even_with_no_route(void **state)
{
	struct fixture *f = *state;

	hear_loop(f, ODMRP_LOOP_MARKING, LIST(SELF, CHILD), 0, 3);
	advance(f, 3 * REFRESH - 1);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO) | PORT_BIT(WIRE));
	advance(f, 1);
	assert_false(has_session(f));
}

static void
being_marked_does_not_hide_a_real_reply(void **state)
{
	struct fixture *f = *state;

	hear_query(f, PARENT, ROUND, 4);
	hear_loop(f, ODMRP_LOOP_MARKING, LIST(SELF, CHILD), 0, 3);
	advance(f, JITTER);
	assert_int_equal(replies_to(f, PARENT), 0);
	hear_reply(f, OTHER_CHILD, ROUND, SELF);
	advance(f, JITTER);
	assert_int_equal(replies_to(f, PARENT), 1);
}

static void
loop_messages_pass_the_blacklist_but_not_a_router_without_asym(void **state)
{
	struct fixture *f = *state;

	fail_reply(f);
	advance(f, DISCOVERY_TIMEOUT);
	assert_true(is_blacklisted(f, PARENT));
	hear_loop(f, ODMRP_LOOP_DISCOVERY, LIST(CHILD), 0, 9);
	/* Our own reply has failed, so we would make a poor summit. */
	assert_sent(f, ODMRP_LOOP_DISCOVERY, LIST(CHILD, SELF), 0);

	f->config.asym.enabled = false;
	configure(f);
	hear_loop(f, ODMRP_LOOP_DISCOVERY, LIST(OTHER_CHILD), 0, 9);
	assert_int_equal(counter(f, ODMRP_DISCOVERIES_RELAYED), 1);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		ENGINE_TEST(a_failed_reply_starts_a_discovery_at_our_own_distance),
		ENGINE_TEST(only_a_loop_with_a_closer_summit_ends_the_wait),
		ENGINE_TEST(the_marking_leaves_on_all_ports_and_ends_with_us),
		ENGINE_TEST(a_marked_loop_replaces_the_reply_until_another_parent_offers),
		ENGINE_TEST(a_marking_that_stays_away_is_repeated_and_then_given_up),
		ENGINE_TEST(a_pause_leaves_time_to_read_the_discovery),
		ENGINE_TEST(a_parent_whose_port_went_down_meanwhile_is_not_blamed),
		ENGINE_TEST(discoveries_are_limited),
		ENGINE_TEST(a_flood_of_discoveries_leaves_room_for_markings),
		ENGINE_TEST(a_discovery_is_relayed_once_for_each_originator_session_and_number),
		ENGINE_TEST(the_hop_count_rises_to_a_limit_that_stays),
		ENGINE_TEST(the_summit_is_closer_and_saw_the_round),
		ENGINE_TEST(a_discovery_to_the_letter_of_the_draft_finds_a_summit),
		ENGINE_TEST(a_marking_is_only_passed_on_before_its_summit),
		ENGINE_TEST(the_summit_forwards_and_replies_if_it_is_still_closer),
		ENGINE_TEST(the_source_as_summit_needs_no_reply),
		ENGINE_TEST(
			after_the_summit_a_router_forwards_for_the_usual_time_even_with_no_route),
		ENGINE_TEST(being_marked_does_not_hide_a_real_reply),
		ENGINE_TEST(loop_messages_pass_the_blacklist_but_not_a_router_without_asym),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
