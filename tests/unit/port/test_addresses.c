/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/addresses.h"
#include "tests/unit/unit.h"

static const uint8_t mac[MAC_LEN] = {0x00, 0x1b, 0x21, 0x3c, 0x4d, 0x5e};

static void
add(struct prefix_list *list, const char *text)
{
	struct ip_prefix address;

	assert_int_equal(ip_prefix_parse(&address, text), 0);
	assert_int_equal(addresses_add(list, &address), 0);
}

static void
assert_chosen(const struct prefix_list *list, const char *v4, const char *v6)
{
	struct ip_addr chosen[IP_FAMILIES];

	addresses_choose(list, mac, chosen);
	assert_string_equal(ip_addr_text(&chosen[IP_V4]).s, v4);
	assert_string_equal(ip_addr_text(&chosen[IP_V6]).s, v6);
}

static void
the_best_address_of_each_family_is_chosen(void **state)
{
	struct prefix_list list = {0};

	(void)state;
	assert_chosen(&list, "0.0.0.0", "fe80::21b:21ff:fe3c:4d5e");
	add(&list, "fd00::1/64");
	add(&list, "169.254.1.1/16");
	assert_chosen(&list, "169.254.1.1", "fe80::21b:21ff:fe3c:4d5e");
	add(&list, "10.0.0.2/24");
	add(&list, "10.0.0.1/24");
	add(&list, "fe80::7/64");
	assert_chosen(&list, "10.0.0.2", "fe80::7");
	addresses_clear(&list);
}

static void
an_address_is_listed_once_for_each_length(void **state)
{
	struct prefix_list list = {0};
	struct prefix_list copy = {0};

	(void)state;
	add(&list, "10.0.0.1/24");
	add(&list, "10.0.0.1/24");
	assert_int_equal(list.count, 1);
	add(&copy, "10.0.0.1/16");
	assert_false(addresses_equal(&list, &copy));
	addresses_clear(&copy);
	assert_int_equal(addresses_add_all(&copy, &list), 0);
	assert_true(addresses_equal(&list, &copy));
	addresses_clear(&list);
	addresses_clear(&copy);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_best_address_of_each_family_is_chosen),
		cmocka_unit_test(an_address_is_listed_once_for_each_length),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
