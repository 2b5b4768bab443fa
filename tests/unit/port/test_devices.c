/* SPDX-License-Identifier: BSD-3-Clause */

/* Ports on NICs that QEMU lacks, from their configuration down to the stand-in's registers. */

#include <stdio.h>
#include <stdlib.h>

#include "app/odmrpd/port/assign.h"
#include "app/odmrpd/port/ports.h"
#include "tests/unit/datapath/rig.h"
#include "tests/unit/port/stand_in.h"

#define WORKERS 3
#define PATIENCE (25 * USEC_PER_SEC)

/* Runs the control core's loop until the condition holds. */
#define RUN_UNTIL(condition)                                                                       \
	for (usec_t deadline = event_loop_now() + PATIENCE; !(condition);                          \
	     event_loop_wait(&loop, deadline))                                                     \
	assert_true(event_loop_now() < deadline)

static struct event_loop loop;
static struct datapath *datapath;
static struct config *config;
static struct config_error error;
static struct ports *ports;
static unsigned int sessions; /* in use, to groups from 239.9.0.1 on */
static bool was_absent;

/* The workers are never given the links, so that the test alone touches the devices. */
static void
note_change(void *context __rte_unused)
{
	was_absent |= !ports_get(ports, 0)->present;
}

static void
list_groups(void *context __rte_unused, struct group_list *list)
{
	struct ip_addr group = addr_of("239.9.0.0");

	for (unsigned int i = 0; i < sessions; i++) {
		group.bytes[15]++;
		group_list_add(list, &group);
	}
}

/* `count` mesh ports with further `keys`: on as many devices, or on one device's VLANs from 1 on.
 */
static struct config *
configuration(unsigned int count, bool on_vlans, const char *keys)
{
	char text[4096] = "datapath = { held_packets = 64; }; ports = (";
	struct config *parsed;

	for (unsigned int i = 0; i < count; i++) {
		char vlan[32] = "";
		size_t len = strlen(text);

		if (on_vlans)
			snprintf(vlan, sizeof(vlan), "vlan = %u;", i + 1);
		snprintf(text + len, sizeof(text) - len,
			 "{ name = \"p%u\"; role = \"mesh\"; device = \"net_null%u,no-rx=1\"; "
			 "addresses = [ \"10.0.%u.1/24\" ]; %s %s }%s",
			 i, on_vlans ? 0 : i, i, vlan, keys, i + 1 < count ? "," : ");");
	}
	parsed = config_parse("test", text, strlen(text), &error);
	if (parsed == NULL)
		fail_msg("%s", error.line);
	return parsed;
}

static bool
try_to_open(const struct nic_model *model, struct config *wanted)
{
	const struct ports_listener listener = {NULL, note_change, list_groups};

	stand_in = (struct stand_in){.model = model};
	config = wanted;
	assert_int_equal(datapath_create(&datapath, &config->datapath, assign_count_links(config)),
			 0);
	ports = ports_open(config, datapath, &loop, &listener, &error);
	return ports != NULL;
}

static void
open_ports(const struct nic_model *model, struct config *wanted)
{
	if (!try_to_open(model, wanted))
		fail_msg("%s", error.line);
}

static void
open_one(const struct nic_model *model, const char *keys)
{
	open_ports(model, configuration(1, false, keys));
}

static void
reload(struct config *next)
{
	if (ports_reconfigure(ports, next, &error) < 0)
		fail_msg("%s", error.line);
	ports_commit(ports);
	config_free(config);
	config = next;
}

static int
close_all(void **state __rte_unused)
{
	datapath_stop(datapath);
	ports_close(ports);
	datapath_destroy(datapath);
	config_free(config);
	sessions = 0;
	was_absent = false;
	return 0;
}

static const struct link *
first_link(void)
{
	unsigned int count;

	return ports_links(ports, &count);
}

static bool
warns_of(const char *words)
{
	const char *warning = ports_warning(ports, 0);

	return warning != NULL && strstr(warning, words) != NULL;
}

static void
a_nic_that_hears_all_multicast_is_given_no_list_and_no_warning(void **state __rte_unused)
{
	open_one(&nic_i40e, "");
	assert_true(stand_in_hears_group("239.200.1.1"));
	assert_int_equal(stand_in.group_count, 0);
	assert_null(ports_warning(ports, 0));
}

static void
an_untrusted_function_hears_the_protocol_and_the_sessions_in_use(void **state __rte_unused)
{
	open_one(&nic_iavf, "");
	assert_true(warns_of("trust on"));
	RUN_UNTIL(stand_in_hears_group("224.0.0.109") && stand_in_hears_group("ff02::6d"));
	assert_false(stand_in_hears_group("239.9.0.2"));
	sessions = 2;
	RUN_UNTIL(stand_in_hears_group("239.9.0.2"));
	sessions = 1;
	RUN_UNTIL(!stand_in_hears_group("239.9.0.2"));
	assert_true(stand_in_hears_group("239.9.0.1"));
}

static void
groups_that_overfill_its_filter_are_reported_and_the_protocol_stays(void **state __rte_unused)
{
	open_one(&nic_iavf, "");
	sessions = 40;
	RUN_UNTIL(warns_of("no room for all groups"));
	assert_true(stand_in_hears_group("224.0.0.109"));
	assert_true(stand_in_hears_group("239.9.0.14"));
}

static void
vlans_follow_a_reload_and_a_refused_one_is_reported(void **state __rte_unused)
{
	open_ports(&nic_iavf, configuration(3, true, ""));
	assert_true(vlan_set_has(&stand_in.vlans, 3));
	reload(configuration(12, true, ""));
	assert_true(warns_of("refused to add a VLAN"));
	reload(configuration(2, true, ""));
	assert_false(warns_of("VLAN"));
	assert_true(vlan_set_has(&stand_in.vlans, 2));
	assert_false(vlan_set_has(&stand_in.vlans, 3));
	assert_int_equal(stand_in.starts, 1);
}

static void
a_host_that_allows_few_groups_leaves_the_protocol_heard(void **state __rte_unused)
{
	sessions = 10;
	open_one(&nic_ixgbevf, "");
	RUN_UNTIL(warns_of("no room for all groups"));
	assert_true(stand_in_hears_group("224.0.0.109") && stand_in_hears_group("239.9.0.3"));
}

static void
a_new_vlan_does_not_make_a_function_strip_tags(void **state __rte_unused)
{
	open_ports(&nic_iavf, configuration(2, true, ""));
	assert_false(stand_in.strips_tags);
}

static void
mlx5_is_told_of_no_vlan_which_would_cost_its_untagged_unicast(void **state __rte_unused)
{
	open_ports(&nic_mlx5, configuration(2, true, ""));
	assert_int_equal(stand_in.vlan_count, 0);
	assert_null(ports_warning(ports, 0));
}

static void
a_reset_sets_the_device_and_its_filters_up_again(void **state __rte_unused)
{
	open_ports(&nic_iavf, configuration(1, true, ""));
	stand_in_raise(RTE_ETH_EVENT_INTR_RESET);
	RUN_UNTIL(stand_in.starts == 2 && ports_get(ports, 0)->up &&
		  stand_in_hears_group("224.0.0.109"));
	assert_int_equal(stand_in.resets, 1);
	assert_true(vlan_set_has(&stand_in.vlans, 1));
}

static void
a_removed_device_is_absent_until_it_is_plugged_in_again(void **state __rte_unused)
{
	open_one(&nic_mlx5, "");
	stand_in_raise(RTE_ETH_EVENT_INTR_RMV);
	RUN_UNTIL(stand_in.starts == 2 && ports_get(ports, 0)->up);
	assert_true(was_absent);
	assert_int_equal(stand_in.resets, 0);
}

static void
a_drivers_watchdog_gets_to_run(void **state __rte_unused)
{
	open_one(&nic_ena, "");
	stand_in.hung = true;
	RUN_UNTIL(stand_in.resets == 1 && stand_in.starts == 2);
}

static void
queues_fall_back_to_a_power_of_two_and_no_key_is_forced(void **state __rte_unused)
{
	open_one(&nic_vmxnet3, "");
	assert_int_equal(stand_in.rx_queues, 2);
	assert_int_equal(first_link()->rx_queues, 2);
	assert_int_equal(stand_in.conf.rx_adv_conf.rss_conf.rss_hf, nic_vmxnet3.rss_types);
}

static void
udp_is_spread_by_its_addresses_alone(void **state __rte_unused)
{
	const uint64_t udp = RTE_ETH_RSS_NONFRAG_IPV4_UDP | RTE_ETH_RSS_NONFRAG_IPV6_UDP;

	open_one(&nic_i40e, "");
	assert_int_equal(stand_in.rx_queues, WORKERS);
	assert_int_equal(stand_in.flow_rss_types & udp, udp);
	assert_false(stand_in.flow_hashes_ports);
	assert_int_equal(stand_in.conf.rx_adv_conf.rss_conf.rss_hf & udp, 0);
}

/* Every transmit queue may be full at once, and the workers must still find buffers. */
static void
assert_buffers_for_full_queues(unsigned int devices)
{
	assert_in_range(rte_mempool_avail_count(datapath_pool(datapath, 0)), devices * 1024 + 2048,
			UINT32_MAX);
}

static void
a_driver_that_posts_more_buffers_gets_them(void **state __rte_unused)
{
	open_ports(&nic_bnxt, configuration(2, false, "mtu = 9000;"));
	assert_buffers_for_full_queues(2);
}

static void
the_buffers_grow_when_a_reload_adds_devices(void **state __rte_unused)
{
	open_one(&nic_i40e, "");
	reload(configuration(5, false, ""));
	assert_buffers_for_full_queues(5);
}

static void
hardware_with_a_kernel_interface_keeps_its_mtu_and_is_no_local_sender(void **state __rte_unused)
{
	open_one(&nic_mlx5, "");
	assert_int_equal(stand_in.mtu, STAND_IN_KERNEL_MTU);
	assert_true(stand_in.conf.rxmode.offloads & RTE_ETH_RX_OFFLOAD_SCATTER);
	assert_false(first_link()->unfinished_checksums);
}

static void
the_mtu_reaches_a_device_that_ignores_its_configuration(void **state __rte_unused)
{
	open_one(&nic_ena, "mtu = 9001;");
	assert_int_equal(stand_in.mtu, 9001);
}

static void
an_mtu_beyond_the_device_is_refused_with_its_limit(void **state __rte_unused)
{
	assert_false(try_to_open(&nic_vmxnet3, configuration(1, false, "mtu = 9100;")));
	assert_non_null(strstr(error.line, "to 9000, and not 9100"));
}

#define TEST(name) cmocka_unit_test_teardown(name, close_all)

/* With "buffers" it runs the tests of those, on one worker so that they fit the EAL's memory. */
int
main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		TEST(a_nic_that_hears_all_multicast_is_given_no_list_and_no_warning),
		TEST(an_untrusted_function_hears_the_protocol_and_the_sessions_in_use),
		TEST(groups_that_overfill_its_filter_are_reported_and_the_protocol_stays),
		TEST(vlans_follow_a_reload_and_a_refused_one_is_reported),
		TEST(a_host_that_allows_few_groups_leaves_the_protocol_heard),
		TEST(a_new_vlan_does_not_make_a_function_strip_tags),
		TEST(mlx5_is_told_of_no_vlan_which_would_cost_its_untagged_unicast),
		TEST(a_reset_sets_the_device_and_its_filters_up_again),
		TEST(a_removed_device_is_absent_until_it_is_plugged_in_again),
		TEST(a_drivers_watchdog_gets_to_run),
		TEST(queues_fall_back_to_a_power_of_two_and_no_key_is_forced),
		TEST(udp_is_spread_by_its_addresses_alone),
		TEST(hardware_with_a_kernel_interface_keeps_its_mtu_and_is_no_local_sender),
		TEST(the_mtu_reaches_a_device_that_ignores_its_configuration),
		TEST(an_mtu_beyond_the_device_is_refused_with_its_limit),
	};
	const struct CMUnitTest buffer_tests[] = {
		TEST(a_driver_that_posts_more_buffers_gets_them),
		TEST(the_buffers_grow_when_a_reload_adds_devices),
	};
	bool buffers = argc > 1 && strcmp(argv[1], "buffers") == 0;
	int failed;

	rig_start_eal(buffers ? 1 : WORKERS, 256);
	if (event_loop_open(&loop) < 0)
		return EXIT_FAILURE;
	failed = buffers ? cmocka_run_group_tests(buffer_tests, NULL, NULL)
			 : cmocka_run_group_tests(tests, NULL, NULL);
	event_loop_close(&loop);
	return failed;
}
