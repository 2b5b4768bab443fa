/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/keys/key.h"
#include "app/odmrpd/config/running.h"
#include "tests/unit/config/fixture.h"

static const char gateway[] =
	"control_socket = '/run/a.sock'; workers = 2;\n"
	"ports = (\n"
	"{ name = 'radio0'; role = 'mesh'; interface = 'wlan0'; driver = 'af_xdp'; },\n"
	"{ name = 'trunk'; role = 'mesh'; medium = 'wired'; device = '0000:3b:00.0';\n"
	"  vlan = 7; mtu = 9000; addresses = [ '10.77.9.1/30', 'fe80::1/64' ]; },\n"
	"{ name = 'lan0'; role = 'host'; device = '0000:3b:00.0'; min_ttl = 8;\n"
	"  join = [ '239.2.3.1', '10.0.0.1,232.1.1.1', '239.2.3.1' ]; igmp_version = 2;\n"
	"  sources = [ '10.80.0.0/16' ]; deny_groups = [ 'ff05::/16' ]; },\n"
	"{ name = 'é \\'📡\\\\'; role = 'host'; tap = 'odmrp0'; }\n"
	");\n"
	"protocol = { refresh_interval_ms = 1000; route_timeout_ms = 7000;\n"
	"  flood = [ '224.0.0.0/4' ]; join_reply_type = 230; };\n"
	"membership = { query_interval_ms = 4000; };\n"
	"limits = { max_sessions = 100; };\n";

static void
test_ports_reach_their_fields(void **state)
{
	struct config *config = parse(gateway);
	const struct port_config *radio = config->ports, *trunk = radio + 1, *lan = radio + 2,
				 *tap = radio + 3;

	(void)state;
	assert_int_equal(config->port_count, 4);
	assert_int_equal(radio->kind, PORT_INTERFACE);
	assert_int_equal(radio->role, PORT_MESH);
	assert_int_equal(radio->medium, MEDIUM_RADIO);
	assert_int_equal(radio->driver, DRIVER_AF_XDP);
	assert_string_equal(radio->target, "wlan0");
	assert_int_equal(trunk->kind, PORT_DEVICE);
	assert_int_equal(trunk->medium, MEDIUM_WIRED);
	assert_int_equal(trunk->vlan, 7);
	assert_string_equal(trunk->defined_at, "f:4");
	assert_string_equal(ip_prefix_text(&trunk->addresses.items[1]).s, "fe80::1/64");
	assert_int_equal(lan->role, PORT_HOST);
	assert_int_equal(lan->join.count, 2);
	assert_string_equal(ip_addr_text(&lan->join.items[0].source).s, "10.0.0.1");
	assert_true(ip_addr_is_unspecified(&lan->join.items[1].source));
	assert_true(lan->membership.router_discovery);
	assert_int_equal(tap->kind, PORT_TAP);
	assert_string_equal(tap->name, "é \"📡\\");
	assert_false(tap->membership.router_discovery);
	config_free(config);
}

static void
test_values_follow_from_others_unless_set(void **state)
{
	struct config *config = parse(gateway);

	(void)state;
	assert_string_equal(config->control_socket, "/run/a.sock");
	assert_int_equal(config->workers, 2);
	assert_int_equal(config->odmrp.route_timeout_ms, 7000);
	assert_int_equal(config->odmrp.forwarding_timeout_ms, 3000);
	assert_int_equal(config->membership.query_response_ms, 2000);
	assert_int_equal(config->datapath.max_sessions, 100);
	assert_memory_equal(config->wire.types, "\xe0\xe6\xe2\xe3", 4);
	config_free(config);
}

static void
test_json_has_the_keys_that_fit_a_port(void **state)
{
	struct config *config = parse(gateway);
	json_t *json = config_to_json(config);
	json_t *lan = json_array_get(json_object_get(json, "ports"), 2);

	(void)state;
	assert_json(json_object_get(json, "workers"), "2");
	assert_json(json_object_get(json_object_get(json, "protocol"), "flood"), "['224.0.0.0/4']");
	assert_json(json_object_get(lan, "role"), "'host'");
	assert_json(json_object_get(lan, "device"), "'0000:3b:00.0'");
	assert_json(json_object_get(lan, "router_discovery"), "true");
	assert_json(json_object_get(lan, "join"), "['10.0.0.1,232.1.1.1', '239.2.3.1']");
	assert_null(json_object_get(lan, "interface"));
	assert_null(json_object_get(lan, "medium"));
	json_decref(json);
	config_free(config);
}

static void
assert_same(const char *clean, const char *variant)
{
	struct config *a = parse(clean), *b = parse(variant);
	json_t *a_json = config_to_json(a), *b_json = config_to_json(b);

	if (!json_equal(a_json, b_json))
		fail_msg("misread: %s", variant);
	json_decref(a_json);
	json_decref(b_json);
	config_free(a);
	config_free(b);
}

static void
test_other_spellings_mean_the_same(void **state)
{
	static const char *const twenty[] = {
		PORTS "workers = 20.0;",
		PORTS "workers = 2e1;",
		PORTS "workers = 0x14;",
		PORTS "workers = 020;",
		PORTS "workers = +20L;",
		PORTS "WORKERS\t:\t20",
		PORTS "workers\xc2\xa0=\xc2\xa0 20;",
		"\xef\xbb\xbf" PORTS "# caf\xe9 '\rworkers = /* 1\r\n */ 20; // no line end",
	};
	static const char *const joined[] = {
		HOST_WITH("join = ( 'fd00::a,ff05::b' );"),
		HOST_WITH("join = 'fd00::a,ff05::b';"),
		HOST_WITH("Join = [ ' FD00::A, FF05:0::B ', ];"),
		"Ports = [ { NAME = 'h', Role = 'HOST', interface = 'eth' '0', join = [ 'fd00::a,ff05::b' ], router_discovery = TRUE },\n]",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(twenty); i++)
		assert_same(PORTS "workers = 20;", twenty[i]);
	for (size_t i = 0; i < ARRAY_SIZE(joined); i++)
		assert_same(HOST_WITH("join = [ 'fd00::a,ff05::b' ];"), joined[i]);
	assert_same(HOST_WITH(""), HOST_WITH("join = []; sources = ();") " protocol = {};");
}

static void
test_text_is_not_taken_for_syntax(void **state)
{
	struct config *config = parse(PORTS "control_socket = '/A//b#[1,]/*@include';");

	(void)state;
	assert_string_equal(config->control_socket, "/A//b#[1,]/*@include");
	config_free(config);
}

static void
test_a_decimal_keeps_its_fraction_and_range(void **state)
{
	const struct key key = {"share", &key_decimal, .size = sizeof(double), .max = 1};
	struct config_error error;
	struct document doc;
	double share = 0;
	json_t *json;

	(void)state;
	document_init(&doc, &error);
	assert_int_equal(document_parse(&doc, "f", strdup("a = .25; b = 1.5;"), false), 0);
	assert_int_equal(key.type->read(&doc, config_lookup(&doc.tree, "a"), &key, &share), 0);
	json = key.type->to_json(&key, &share);
	assert_json(json, "0.25");
	assert_int_equal(key.type->read(&doc, config_lookup(&doc.tree, "b"), &key, &share), -1);
	assert_string_equal(error.line, "f:1: share is 1.5; it must be a number from 0 to 1");
	json_decref(json);
	document_destroy(&doc);
}

/* A row of the wrong type would write past its field. */
static void
test_every_row_fits_its_field(void **state)
{
	(void)state;
	for (const struct section *const *section = sections; *section != NULL; section++) {
		for (const struct key *key = (*section)->keys; key->name != NULL; key++) {
			if (key->type == &key_integer || key->type == &key_choice)
				assert_true(key->size == 1 ? key->max <= UINT8_MAX
							   : key->size == sizeof(uint32_t));
			if (key->type == &key_decimal)
				assert_int_equal(key->size, sizeof(double));
			if (key->type == &key_boolean)
				assert_int_equal(key->size, sizeof(bool));
			if (key->flags & KEY_RESTART)
				assert_true(*section != &ports_section &&
					    (key->type->release == NULL || key->type == &key_text));
		}
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_ports_reach_their_fields),
		cmocka_unit_test(test_values_follow_from_others_unless_set),
		cmocka_unit_test(test_json_has_the_keys_that_fit_a_port),
		cmocka_unit_test(test_other_spellings_mean_the_same),
		cmocka_unit_test(test_text_is_not_taken_for_syntax),
		cmocka_unit_test(test_a_decimal_keeps_its_fraction_and_range),
		cmocka_unit_test(test_every_row_fits_its_field),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
