/* SPDX-License-Identifier: BSD-3-Clause */

/* What goes with the classic wire format. */

#include "app/odmrpd/config/set.h"
#include "tests/unit/config/fixture.h"

#define CLASSIC(keys) "protocol = { wire_format = 'classic';\n" keys " };\n"

static void
what_the_user_asks_for_is_refused_with_the_reason(void **state)
{
	(void)state;
	assert_refused(CLASSIC("asym = true;") PORTS,
		       "f:2: protocol.asym does not go with the classic format, which has no loop");
	assert_refused(CLASSIC("local_repair = true;") PORTS, "no repair request");
	assert_refused(CLASSIC("group_mesh = false;") PORTS, "always the whole group");
	assert_refused(CLASSIC("clustering = true;") PORTS, "no field for a cluster role");
	assert_refused(CLASSIC("unicast = [ '10.77.0.0/16' ];") PORTS,
		       "f:2: protocol.unicast does not go with the classic format, whose one");
	assert_refused(CLASSIC("") PORTS "security = { key_file = 'keys'; };",
		       "f:4: security.key_file does not go with the classic format, which has no "
		       "field for a signature");
	assert_refused(CLASSIC("") PORTS
		       "mobility = { prediction = true; max_refresh_ms = 9000; };",
		       "cannot make a route outlast");
	assert_refused(CLASSIC("") HOST_WITH("join = [ 'ff05::9' ];"), "only IPv4 addresses");
	config_free(parse(CLASSIC("flood = [ 'ff05::/16' ];") HOST_WITH("join = [ 'ff05::9' ];")));
	config_free(parse(CLASSIC("asym = false;") PORTS "mobility = { prediction = true; };"));
}

static void
defaults_give_way_and_come_back(void **state)
{
	struct config *config = parse(CLASSIC("") PORTS);
	const struct odmrp_config *odmrp = &config->odmrp;
	struct config_error error;

	(void)state;
	assert_true(!odmrp->asym.enabled && !odmrp->repair.enabled && odmrp->group_mesh.enabled);
	assert_int_equal(config_set(config, "protocol.jitter_ms", "5", &error), 0);
	assert_int_equal(config_set(config, "protocol.asym", "true", &error), -1);
	assert_contains(error.line, "no loop messages");
	assert_int_equal(config_set(config, "protocol.wire_format", "rfc5444", &error), 0);
	assert_true(odmrp->asym.enabled && odmrp->repair.enabled && !odmrp->group_mesh.enabled &&
		    !odmrp->classic.enabled);
	config_free(config);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(what_the_user_asks_for_is_refused_with_the_reason),
		cmocka_unit_test(defaults_give_way_and_come_back),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
