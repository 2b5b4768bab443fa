/* SPDX-License-Identifier: BSD-3-Clause */

/* The mechanisms of draft-ietf-manet-odmrp-04: local repair, unicast retries, the group mesh. */

#include "control/odmrp/extensions/repair.h"
#include "tests/unit/odmrp/fixture.h"

/* From a router two hops from the source, which has lost OTHER_PARENT. */
static void
hear_request(struct fixture *f, unsigned int from, uint32_t seq, uint8_t hop_limit)
{
	struct odmrp_message request = reply(f, seq, OTHER_PARENT);

	request.reply.leaf = true;
	request.reply.repair_hop_limit = hop_limit;
	request.reply.repair_distance = 2;
	hear(f, from, &request);
}

static const char *
our_part(const struct fixture *f)
{
	struct odmrp_repair_view repair;

	return odmrp_repair_find(f->odmrp, &f->key, &repair) ? odmrp_repair_part_name(repair.part)
							     : "none";
}

static void
a_lost_next_hop_is_announced_if_anyone_else_is_heard(void **state)
{
	struct fixture *f = *state;
	const struct join_reply *sent;

	f->config.asym.enabled = false;
	configure(f);
	f->members = PORT_BIT(LAN);
	hear_query(f, PARENT, 7, 1);
	advance(f, REFRESH);
	assert_string_equal(our_part(f), "none");

	hear_query(f, PARENT, 8, 1);
	advance(f, 2 * ACK_TIMEOUT);
	hear_query(f, STRANGER, 8, 2);
	advance(f, ALL_RETRIES);
	sent = &last_sent(f, ODMRP_JOIN_REPLY)->message.reply;
	assert_true(sent->leaf && sent->repair_hop_limit == 2 && sent->repair_distance == 2);
	assert_int_equal(count_sent(f, ODMRP_JOIN_REPLY, WIRE), 1);
	assert_string_equal(our_part(f), "requested");
	assert_true(is_blacklisted(f, PARENT));

	hear_request(f, STRANGER, 8, 1);
	assert_int_equal(view(f).rule.mesh_out, 0);
	advance(f, REFRESH);
	assert_string_equal(our_part(f), "none");
}

static void
a_neighbour_with_its_own_route_joins(void **state)
{
	struct fixture *f = *state;

	hear_query(f, PARENT, 7, 1);
	hear_request(f, CHILD, 7, 2);
	advance(f, JITTER);
	assert_string_equal(our_part(f), "joined");
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO));
	assert_int_equal(replies_to(f, PARENT), 1);
	assert_int_equal(replies_to(f, OTHER_PARENT), 0);
}

static void
a_route_that_may_lead_through_the_gap_is_of_no_use(void **state)
{
	struct fixture *f = *state;
	/* Our parent, and its distance: the lost router, the requester, one further out. */
	const uint8_t routes[][2] = {{OTHER_PARENT, 1}, {CHILD, 0}, {PARENT, 2}};

	for (unsigned int round = 0; round < ARRAY_SIZE(routes); round++) {
		hear_query(f, routes[round][0], round, routes[round][1]);
		hear_request(f, CHILD, round, 2);
		hear_request(f, STRANGER, round, 2);
		assert_string_equal(our_part(f), "passed_on");
		assert_int_equal(count_sent(f, ODMRP_JOIN_REPLY, WIRE), round + 1);
		assert_int_equal(last_sent(f, ODMRP_JOIN_REPLY)->message.reply.repair_hop_limit, 1);
		assert_int_equal(view(f).reply, ODMRP_REPLY_NONE);
	}
}

static void
a_request_stops_at_the_lower_hop_limit(void **state)
{
	struct fixture *f = *state;

	hear_request(f, CHILD, 7, 1);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO));
	assert_int_equal(f->sent_count, 0);
	hear_request(f, CHILD, 8, 200);
	assert_int_equal(last_sent(f, ODMRP_JOIN_REPLY)->message.reply.repair_hop_limit, 1);
	advance(f, 3 * REFRESH);
	assert_false(has_session(f));
}

static void
a_router_without_repair_ignores_requests(void **state)
{
	struct fixture *f = *state;

	f->config.repair.enabled = false;
	configure(f);
	hear_query(f, PARENT, 7, 1);
	hear_request(f, CHILD, 7, 2);
	assert_int_equal(view(f).rule.mesh_out, 0);
	assert_int_equal(view(f).reply, ODMRP_REPLY_NONE);
}

static void
only_repeats_are_unicast_and_only_on_request(void **state)
{
	struct fixture *f = *state;
	const uint8_t parent_mac[MAC_LEN] = {2, 0, 0, 0, 0, PARENT};

	f->members = PORT_BIT(LAN);
	for (unsigned int on = 0; on <= 1; on++) {
		f->config.mac_retry.enabled = on;
		configure(f);
		hear_query(f, PARENT, on, 0);
		advance(f, JITTER);
		assert_false(last_sent(f, ODMRP_JOIN_REPLY)->message.reply.unicast);
		advance(f, ACK_TIMEOUT + JITTER);
		assert_int_equal(last_sent(f, ODMRP_JOIN_REPLY)->message.reply.unicast, on);
	}
	assert_memory_equal(last_sent(f, ODMRP_JOIN_REPLY)->message.reply.next_hop_mac, parent_mac,
			    MAC_LEN);
}

static void
a_forwarder_of_one_source_forwards_the_group_for_as_long(void **state)
{
	struct fixture *f = *state;
	const struct session_key other = {addr_of("192.0.2.2"), f->key.group};

	f->config.group_mesh.enabled = true;
	configure(f);
	hear_query(f, PARENT, 7, 0);
	hear_reply(f, CHILD, 7, SELF);
	advance(f, REFRESH);

	f->key.group = addr_of("239.9.9.9");
	hear_query(f, PARENT, 8, 0);
	assert_int_equal(view(f).rule.mesh_out, 0);
	f->key = other;
	hear_query(f, OTHER_PARENT, 1, 0);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO) | PORT_BIT(WIRE));

	for (unsigned int on = 0; on <= 1; on++) {
		f->config.group_mesh.enabled = on;
		configure(f);
		assert_int_equal(view(f).rule.mesh_out != 0, on);
	}
	advance(f, 2 * REFRESH);
	assert_int_equal(view(f).rule.mesh_out, 0);
}

static void
a_source_is_no_forwarder_of_its_group(void **state)
{
	struct fixture *f = *state;

	f->config.group_mesh.enabled = true;
	configure(f);
	odmrp_first_data(f->odmrp, LAN, &f->key, NULL);
	hear_reply(f, CHILD, view(f).seq, SELF);
	f->key.source = addr_of("192.0.2.2");
	hear_query(f, PARENT, 7, 0);
	assert_int_equal(view(f).rule.mesh_out, 0);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		ENGINE_TEST(a_lost_next_hop_is_announced_if_anyone_else_is_heard),
		ENGINE_TEST(a_neighbour_with_its_own_route_joins),
		ENGINE_TEST(a_route_that_may_lead_through_the_gap_is_of_no_use),
		ENGINE_TEST(a_request_stops_at_the_lower_hop_limit),
		ENGINE_TEST(a_router_without_repair_ignores_requests),
		ENGINE_TEST(only_repeats_are_unicast_and_only_on_request),
		ENGINE_TEST(a_forwarder_of_one_source_forwards_the_group_for_as_long),
		ENGINE_TEST(a_source_is_no_forwarder_of_its_group),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
