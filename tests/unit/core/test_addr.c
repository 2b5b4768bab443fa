/* SPDX-License-Identifier: BSD-3-Clause */

#include <errno.h>

#include "lib/common.h"
#include "tests/unit/unit.h"

static bool
holds(bool (*predicate)(const struct ip_addr *), const char *text)
{
	struct ip_addr addr = addr_of(text);

	return predicate(&addr);
}

static bool
contains(const char *prefix_text, const char *addr_text)
{
	struct ip_addr addr = addr_of(addr_text);
	struct ip_prefix prefix;

	assert_int_equal(ip_prefix_parse(&prefix, prefix_text), 0);
	return ip_prefix_contains(&prefix, &addr);
}

static void
link_local_groups_are_not_routable(void **state)
{
	(void)state;
	assert_true(holds(ip_addr_is_routable_group, "224.0.1.0"));
	assert_true(holds(ip_addr_is_routable_group, "239.255.255.255"));
	assert_true(holds(ip_addr_is_routable_group, "ff13::1"));
	assert_false(holds(ip_addr_is_routable_group, "224.0.0.255"));
	assert_false(holds(ip_addr_is_routable_group, "240.0.1.1"));
	assert_false(holds(ip_addr_is_routable_group, "ff12::1"));
	assert_false(holds(ip_addr_is_routable_group, "ff01::1"));
}

static void
only_global_unicast_is_a_source(void **state)
{
	static const char *const refused[] = {
		"0.0.0.0", "127.0.0.1", "169.254.1.1", "224.1.1.1", "255.255.255.255",
		"::",	   "::1",	"febf::1",     "ff05::1",
	};

	(void)state;
	assert_true(holds(ip_addr_is_routable_source, "223.255.255.1"));
	assert_true(holds(ip_addr_is_routable_source, "fd00::1"));
	for (size_t i = 0; i < ARRAY_SIZE(refused); i++)
		assert_false(holds(ip_addr_is_routable_source, refused[i]));
}

static void
prefixes_match_by_bit_and_family(void **state)
{
	(void)state;
	assert_true(contains("10.0.0.1/23", "10.0.1.255"));
	assert_false(contains("10.0.0.1/23", "10.0.2.0"));
	assert_true(contains("fd00::1", "fd00::1"));
	assert_false(contains("fd00::1", "fd00::2"));
	assert_true(contains("0.0.0.0/0", "192.0.2.1"));
	assert_false(contains("::/0", "192.0.2.1"));
}

static void
bad_prefixes_are_refused(void **state)
{
	static const char *const bad[] = {
		"",
		"10.0.0/8",
		"10.0.0.0/",
		"10.0.0.0/33",
		"10.0.0.0/-0",
		"10.0.0.0/8x",
		"fd00::/129",
		"::ffff:10.0.0.1",
	};
	struct ip_prefix prefix;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_int_equal(ip_prefix_parse(&prefix, bad[i]), -EINVAL);
	assert_int_equal(ip_prefix_parse(&prefix, "FD00:0::A/64"), 0);
	assert_string_equal(ip_prefix_text(&prefix).s, "fd00::a/64");
}

static void
groups_map_to_ethernet_addresses(void **state)
{
	struct ip_addr group = addr_of("239.129.2.3");
	uint8_t mac[MAC_LEN];

	(void)state;
	ip_group_mac(&group, mac);
	assert_memory_equal(mac, "\x01\x00\x5e\x01\x02\x03", MAC_LEN);
	group = addr_of("ff05::1:8182:304");
	ip_group_mac(&group, mac);
	assert_memory_equal(mac, "\x33\x33\x81\x82\x03\x04", MAC_LEN);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(link_local_groups_are_not_routable),
		cmocka_unit_test(only_global_unicast_is_a_source),
		cmocka_unit_test(prefixes_match_by_bit_and_family),
		cmocka_unit_test(bad_prefixes_are_refused),
		cmocka_unit_test(groups_map_to_ethernet_addresses),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
