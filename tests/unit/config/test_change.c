/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/running.h"
#include "app/odmrpd/config/set.h"
#include "tests/unit/config/fixture.h"

static void
set(struct config *config, const char *name, const char *value)
{
	struct config_error error;

	if (config_set(config, name, value, &error) < 0)
		fail_msg("%s", error.line);
}

static void
assert_not_set(const char *name, const char *value, const char *part)
{
	struct config *config = parse(HOST_WITH("join = [ 'ff05::1', 'ff05::2' ];"));
	struct config before = *config;
	struct config_error error;

	assert_int_equal(config_set(config, name, value, &error), -1);
	assert_contains(error.line, part);
	assert_memory_equal(config, &before, sizeof(before));
	config_free(config);
}

static void
test_derived_timers_follow_and_given_ones_stay(void **state)
{
	struct config *config = parse(PORTS "protocol = { route_timeout_ms = 9000; };");

	(void)state;
	set(config, "Protocol.Refresh_Interval_ms", "1000");
	assert_int_equal(config->odmrp.refresh_interval_ms, 1000);
	assert_int_equal(config->odmrp.forwarding_timeout_ms, 3000);
	assert_int_equal(config->odmrp.route_timeout_ms, 9000);
	set(config, "protocol.route_timeout_ms", "0");
	set(config, "protocol.forwarding_timeout_ms", "5000.0");
	set(config, "protocol.refresh_interval_ms", "2000");
	assert_int_equal(config->odmrp.route_timeout_ms, 6000);
	assert_int_equal(config->odmrp.forwarding_timeout_ms, 5000);
	set(config, "membership.query_interval_ms", "1000");
	assert_int_equal(config->membership.query_response_ms, 500);
	config_free(config);
}

static void
test_a_refused_change_changes_nothing(void **state)
{
	(void)state;
	assert_not_set("protocol.hop_limit", "4294967297", "it must be a whole number from 1");
	assert_not_set("protocol.hop_limit", "5 6", "hop_limit is the text \"5 6\"");
	assert_not_set("protocol.hop_limit", "true", "hop_limit is true");
	assert_not_set("protocol.jitter_ms", "", "jitter_ms is the text \"\"");
	assert_not_set("protocol.route_timeout_ms", "100", "routes expire between refreshes");
	assert_not_set("limits.max_groups_per_port", "1", "joins 2 groups");
	assert_not_set("protocol.hop_limt", "1", "did you mean hop_limit?");
	assert_not_set("hop_limit", "1", "hop_limit belongs in protocol");
	assert_not_set("protcol.hop_limit", "1", "hop_limit belongs in protocol");
	assert_not_set("workers", "2", "change it in the file and restart");
	assert_not_set("protocol.flood", "239.0.0.0/8", "change it in the file and reload");
	assert_not_set("ports.mtu", "1500", "change it in the file and reload");
}

static void
test_exactly_the_keys_listed_as_settable_can_be_set(void **state)
{
	struct config *config = parse(PORTS);
	struct config_error error;
	struct config_key key;
	unsigned int settable = 0;

	(void)state;
	for (unsigned int i = 0; config_key_at(i, &key); i++) {
		assert_int_equal(config_set(config, key.name, "?", &error), -1);
		assert_contains(error.line, key.settable ? "it must be" : "cannot be set");
		settable += key.settable;
	}
	assert_true(settable > 0);
	config_free(config);
}

static void
test_a_reload_keeps_and_names_what_needs_a_restart(void **state)
{
	struct config *running = parse(PORTS "limits = { max_sessions = 50; };");
	struct config *next = parse(PORTS "control_socket = '/other'; workers = 2;"
					  "protocol = { refresh_interval_ms = 500; };"
					  "datapath = { buffers = 9000; };");
	struct config_error keys;

	(void)state;
	assert_int_equal(config_keep_restart_keys(next, running, &keys), 4);
	assert_string_equal(keys.line,
			    "control_socket, workers, datapath.buffers, limits.max_sessions");
	assert_int_equal(config_keep_restart_keys(next, running, &keys), 0);
	assert_string_equal(keys.line, "");
	config_free(running);
	assert_string_equal(next->control_socket, DEFAULT_CONTROL_SOCKET);
	assert_string_equal(next->gpsd.address, DEFAULT_GPSD_ADDRESS);
	assert_int_equal(next->datapath.max_sessions, 50);
	assert_int_equal(next->odmrp.max_sessions_per_neighbor, 50);
	assert_int_equal(next->odmrp.route_timeout_ms, 1500);
	config_free(next);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_derived_timers_follow_and_given_ones_stay),
		cmocka_unit_test(test_a_refused_change_changes_nothing),
		cmocka_unit_test(test_exactly_the_keys_listed_as_settable_can_be_set),
		cmocka_unit_test(test_a_reload_keeps_and_names_what_needs_a_restart),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
