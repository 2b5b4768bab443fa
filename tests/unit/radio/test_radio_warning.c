/* SPDX-License-Identifier: BSD-3-Clause */

#include <string.h>

#include "app/odmrpd/port/kernel/radio_warning.h"
#include "tests/unit/unit.h"

static const struct port_config relaying = {.role = PORT_MESH, .medium = MEDIUM_RADIO};
static const struct port_config wired = {.role = PORT_MESH, .medium = MEDIUM_WIRED};
static const struct port_config host = {.role = PORT_HOST, .medium = MEDIUM_WIRED};

static void
assert_warns(const struct radio_settings *radio, const struct port_config *port, const char *cure)
{
	const char *warning = radio_warning(radio, port);

	assert_non_null(warning);
	assert_non_null(strstr(warning, cure));
}

static void
an_interface_that_is_no_radio_suits_any_port(void **state)
{
	const struct radio_settings none = {0};

	(void)state;
	assert_null(radio_warning(&none, &relaying));
	assert_null(radio_warning(&none, &wired));
	assert_null(radio_warning(&none, &host));
}

static void
either_802_11s_or_the_port_must_relay_but_not_both(void **state)
{
	struct radio_settings radio = {.mode = RADIO_MESH_POINT, .on_channel = true};

	(void)state;
	assert_null(radio_warning(&radio, &relaying));
	assert_warns(&radio, &wired, "medium = \"radio\"");
	radio.mesh_forwarding = true;
	assert_warns(&radio, &relaying, "mesh_fwding=0");
	assert_null(radio_warning(&radio, &wired));
}

static void
a_mesh_point_is_not_judged_before_it_joins(void **state)
{
	const struct radio_settings radio = {.mode = RADIO_MESH_POINT};

	(void)state;
	assert_null(radio_warning(&radio, &relaying));
	assert_null(radio_warning(&radio, &wired));
}

static void
a_host_port_may_be_in_any_mode(void **state)
{
	(void)state;
	for (enum radio_mode mode = RADIO_OTHER; mode <= RADIO_ACCESS_POINT; mode++) {
		const struct radio_settings radio = {
			.mode = mode,
			.on_channel = true,
			.mesh_forwarding = mode == RADIO_MESH_POINT,
		};

		assert_null(radio_warning(&radio, &host));
	}
}

static void
power_saving_is_named_once_the_mode_is_right(void **state)
{
	const struct radio_settings radio = {.mode = RADIO_MANAGED, .power_saving = true};

	(void)state;
	assert_warns(&radio, &relaying, "set type ibss");
	assert_warns(&radio, &wired, "power_save off");
	assert_warns(&radio, &host, "power_save off");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_interface_that_is_no_radio_suits_any_port),
		cmocka_unit_test(either_802_11s_or_the_port_must_relay_but_not_both),
		cmocka_unit_test(a_mesh_point_is_not_judged_before_it_joins),
		cmocka_unit_test(a_host_port_may_be_in_any_mode),
		cmocka_unit_test(power_saving_is_named_once_the_mode_is_right),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
