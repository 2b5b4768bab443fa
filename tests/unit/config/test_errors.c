/* SPDX-License-Identifier: BSD-3-Clause */

#include <stdio.h>
#include <stdlib.h>

#include "app/odmrpd/config/checks/machine.h"
#include "app/odmrpd/config/file/text.h"
#include "tests/unit/config/fixture.h"

#define PROTOCOL(keys) PORTS "protocol = {\n" keys " };"
#define TWO_PORTS(a, b)                                                                            \
	"ports = ( { name = 'a'; role = 'mesh'; " a " },\n{ name = 'b'; role = 'mesh'; " b " } );"

static void
test_syntax(void **state)
{
	(void)state;
	assert_refused(PORTS "\nworkers 2;", "f:3: '2' is at a syntax error; write key = value;");
	assert_refused(PORTS "control_socket 'x';", "f:2: ''x'' is at a syntax error");
	assert_refused("workers =\n\n" PORTS, "f:1: '=' has no value");
	assert_refused(PORTS "workers =", "f:2: '=' is at a syntax error");
	assert_refused("ports = ( " RADIO "\n" RADIO " );", "f:2: '{' is at a syntax error");
	assert_refused(PORTS "control_socket = 'x;\n", "f:2: ''x;' is not closed");
	assert_refused(PORTS "/* workers = 2;\n\n", "f:2: '/*' is not closed");
	assert_refused(PORTS "protocol = {\n\n", "f:2: '{' is not closed; end it with '}'");
	assert_refused("ports = ( {\n);", "f:2: ')' does not match the '{' of line 1");
	assert_refused(PORTS "};", "f:2: '}' closes nothing");
	assert_refused("a = (((((((((", "f:1: '(' is nested too deeply");
	assert_refused(HOST_WITH("medium = wired;"), "f:2: 'wired' is not a value");
	assert_refused(HOST_WITH("medium = “wired”;"),
		       "f:2: '“wired”' is a syntax error; put text in straight");
	assert_refused(HOST_WITH("join = [ 239.1.2.3 ];"), "f:2: '239.1.2.3' is not a number");
	assert_refused(HOST_WITH("sources = [ '10.0.0.1'\n'0' ];"), "f:3: ''0'' needs a comma");
	assert_refused(HOST_WITH("join = [ 'ff05::1',, ];"), "f:2: ',' is at a syntax error");
	assert_refused(HOST_WITH("join = [ 'ff05::1',, 'ff05::2' ];"), "f:2: ',' is at a syntax");
	assert_refused(PORTS "workers = 1;\nWorkers = 2;", "f:3: 'Workers' is set twice");
	assert_refused("@include 'x'", "f:1: '@include' works only in a file");
}

static void
test_unknown_keys_get_a_suggestion(void **state)
{
	(void)state;
	assert_refused(PROTOCOL("refersh_interval_ms = 1;"),
		       "f:3: unknown key refersh_interval_ms; did you mean refresh_interval_ms?");
	assert_refused(PROTOCOL("jitter = 1;"), "did you mean jitter_ms?");
	assert_refused(PROTOCOL("hop-limit = 1;"), "did you mean hop_limit?");
	assert_refused(PROTOCOL("max_sessions = 1;"), "; max_sessions belongs in limits");
	assert_refused(PROTOCOL("workers = 1;"), "; workers belongs at the top level");
	assert_refused(PORTS "hop_limt = 1;", "; hop_limit belongs in protocol");
	assert_refused(PORTS "protocl = {};", "did you mean protocol?");
	assert_refused(PORTS "zzz = 1;", "the keys here are control_socket, workers");
	assert_refused("ports = ( { nmae = 'a'; } );", "did you mean name?");
	assert_refused("ports = ( { iterface = 'a'; } );", "did you mean interface?");
}

static void
test_wrong_types(void **state)
{
	(void)state;
	assert_refused(PORTS "workers = '2';",
		       "f:2: workers is the text '2'; it must be a whole number from 1 to 64");
	assert_refused(PROTOCOL("jitter_ms = true;"), "f:3: jitter_ms is true; it must be");
	assert_refused(PROTOCOL("jitter_ms = [ 1 ];"), "f:3: jitter_ms is in brackets");
	assert_refused(PROTOCOL("jitter_ms = 2.5;"), "f:3: jitter_ms is 2.5; it must be a whole");
	assert_refused(PROTOCOL("jitter_ms = 5ms;"), "f:3: '5ms' is not a number");
	assert_refused(PORTS "protocol.hop_limit = 3;", "write section = { key = value; };");
	assert_refused(PORTS "control_socket = 1;", "it must be text in double quotes");
	assert_refused(HOST_WITH("router_discovery = 1;"), "it must be true or false");
	assert_refused(HOST_WITH("driver = 'xdp';"), "it must be 'af_packet' or 'af_xdp'");
	assert_refused(HOST_WITH("join = [ 'ff05::1',\n2 ];"), "f:3: join must be a list");
	assert_refused(PORTS "protocol = 1;", "f:2: protocol must be in braces");
	assert_refused("ports = " RADIO ";", "f:1: ports must be a list");
	assert_refused("ports = ( 'eth0' );", "f:1: a port must be in braces");
}

static void
test_numbers_never_wrap(void **state)
{
	(void)state;
	assert_refused(PORTS "workers = 0;", "f:2: workers is 0; it must be");
	assert_refused(PORTS "workers = 65;", "f:2: workers is 65; it must be");
	assert_refused(PORTS "workers = 4294967297;", "workers is 4294967297;");
	assert_refused(PORTS "workers = -4294967295;", "workers is -4294967295;");
	assert_refused(PORTS "workers = 0x100000001;", "workers is 4294967297;");
	assert_refused(PORTS "workers = 18446744073709551617L;", "workers is 1.8446");
	assert_refused(PORTS "workers = 1e999;", "'1e999' is not a number");
	assert_refused(PORTS "workers = -nan;", "'-nan' is not a number");
	assert_refused(PROTOCOL("jitter_ms = .;"), "'.' is not a number");
	assert_refused(PROTOCOL("jitter_ms = 1,000;"), "f:3: '000' is at a syntax error");
	assert_refused(PORTS "limits = { max_sessions = 10.000; };", "'10.000' is ambiguous");
	assert_refused(HOST_WITH("mtu = 100;"), "from 576 to 65535, or 0");
}

static void
test_addresses(void **state)
{
	(void)state;
	assert_refused(HOST_WITH("sources = [\n'10.0.0.0/8',\n'10.0.0.256'\n];"),
		       "f:4: sources: '10.0.0.256' is not an address");
	assert_refused(HOST_WITH("sources = '10.0.0.0/33';"), "is not an address or prefix");
	assert_refused(HOST_WITH("sources = '239.0.0.0/8';"), "is a multicast group");
	assert_refused(HOST_WITH("addresses = '0.0.0.0/8';"), "cannot be a port's address");
	assert_refused(PROTOCOL("flood = 'all';"), "is not a group or prefix");
	assert_refused(PROTOCOL("flood = '10.0.0.0/8';"), "is not multicast");
	assert_refused(PROTOCOL("flood = '224.0.0.0/3';"), "is not multicast");
	assert_refused(PROTOCOL("flood = '224.0.0.251';"), "is never routed");
	assert_refused(PROTOCOL("flood = 'ff02::/16';"), "is never routed");
	assert_refused(HOST_WITH("join = '239.1.0.0/16';"), "is not GROUP or SOURCE,GROUP");
	assert_refused(HOST_WITH("join = 'ff02::fb';"), "is not a routable group");
	assert_refused(HOST_WITH("join = '232.1.1.1,10.0.0.1';"), "has no routable source");
	assert_refused(HOST_WITH("join = '10.0.0.1,ff35::1';"), "mixes IPv4 and IPv6");
}

static void
test_a_port_must_be_whole(void **state)
{
	(void)state;
	assert_refused("# nothing", "f: there are no ports");
	assert_refused("\nports = ();", "f:2: there are no ports");
	assert_refused("ports = (\n{ role = 'host'; tap = 't'; } );", "f:2: this port has no name");
	assert_refused("ports = (\n{ name = 'a'; tap = 't'; } );", "f:2: this port has no role");
	assert_refused(TWO_PORTS("tap = 't';", ""), "f:2: this port has no link");
	assert_refused(HOST_WITH("tap = 't';"), "f:2: this port has both interface and tap");
	assert_refused(HOST_WITH("medium = 'radio';"), "f:2: medium does not apply to host ports");
	assert_refused(TWO_PORTS("tap = 't'; join = [];", ""), "join does not apply to mesh ports");
	assert_refused(TWO_PORTS("tap = 't'; vlan = 1;", ""), "vlan does not apply to tap ports");
	assert_refused(TWO_PORTS("device = 'd'; driver = 'af_xdp';", ""), "to device ports");
}

static void
test_names(void **state)
{
	(void)state;
	assert_refused("ports = ( { name = ''; } );", "name is 0 bytes long; it must be 1 to 63");
	assert_refused("ports = ( { name = 'a\\nb'; } );", "'a\\x0ab'; it must be printable");
	assert_refused("ports = ( { name = 'caf\xe9'; } );", "saved as UTF-8");
	assert_refused("ports = ( { name = 'a\\x00b'; } );", "holds a NUL character");
	assert_refused("ports = ( { name = 'all'; role = 'host'; tap = 't'; } );",
		       "choose another name");
	assert_refused(TWO_PORTS("tap = '0123456789abcdef';", ""), "it must be 1 to 15");
	assert_refused(TWO_PORTS("tap = 't';", "interface = '0000:3b:00.0';"),
		       "f:2: interface '0000:3b:00.0' is not a Linux interface name");
}

static void
test_ports_must_differ(void **state)
{
	(void)state;
	assert_refused("ports = ( " RADIO ",\n" RADIO " );",
		       "f:2: the port at f:1 is also named 'r'");
	assert_refused(TWO_PORTS("interface = 'e';", "interface = 'e';"),
		       "f:2: port 'a' already uses interface 'e'; ports that share a link each");
	assert_refused(
		TWO_PORTS("device = '0000:3b:00.0'; vlan = 5;", "device = '3B:00.0'; vlan = 5;"),
		"their own vlan");
	assert_refused(
		TWO_PORTS("device = 'net_null0,size=64';", "device = 'net_null0'; vlan = 5;"),
		"the same way");
	assert_refused(
		TWO_PORTS("interface = 'e'; driver = 'af_xdp';", "interface = 'e'; vlan = 5;"),
		"the same driver");
	assert_refused(TWO_PORTS("tap = 'e';", "interface = 'e'; vlan = 5;"), "each tap a name");
}

static void
test_contradictions(void **state)
{
	(void)state;
	assert_refused(PROTOCOL("route_timeout_ms = 3000;"),
		       "f:3: route_timeout_ms is 3000 and refresh_interval_ms is 3000, so routes "
		       "expire between refreshes; raise the first to 3001 or lower the second");
	assert_refused(PROTOCOL("forwarding_timeout_ms = 3000;"), "f:3: forwarding_timeout_ms is");
	assert_refused(PROTOCOL("source_idle_timeout_ms = 2999;"), "f:3: source_idle_timeout_ms");
	assert_refused(PROTOCOL("jitter_ms = 1501;"),
		       "f:3: refresh_interval_ms is 3000 and jitter");
	assert_refused(PROTOCOL("ack_timeout_ms = 10;"), "f:3: ack_timeout_ms is 10 and jitter_ms");
	assert_refused(PROTOCOL("ack_timeout_ms = 750;"), "retransmissions outlast the round");
	assert_refused(PROTOCOL("join_query_type = 225;"),
		       "f:3: join_query_type and join_reply_type are both 225");
	assert_refused(PORTS "membership = { query_response_ms = 125000; };",
		       "f:2: query_interval_ms is 125000 and query_response_ms");
	assert_refused(
		HOST_WITH(
			"join = [ 'ff05::1', 'ff05::2' ];") "limits = { max_groups_per_port = 1; };",
		"f:2: port 'h' joins 2 groups");
	assert_refused(
		HOST_WITH(
			"join = [ 'fd00::1,ff05::1', 'fd00::2,ff05::1' ];") "limits = { max_groups_per_port = 1; max_sources_per_port = 1; };",
		"f:2: port 'h' joins 2 sources");
}

/* `most` numbered copies of `format` between `head` and `tail` pass, and one more does not. */
static void
assert_limit(const char *head, const char *format, const char *tail, int most, const char *part)
{
	for (int count = most; count <= most + 1; count++) {
		size_t len;
		char *text;
		FILE *out = open_memstream(&text, &len);

		fputs(head, out);
		for (int i = 0; i < count; i++)
			fprintf(out, format, i, i);
		fputs(tail, out);
		fclose(out);
		if (count == most)
			config_free(parse(text));
		else
			assert_refused(text, part);
		free(text);
	}
}

static void
test_limits(void **state)
{
	(void)state;
	assert_limit("ports = (", "{ name = 'p%d'; role = 'host'; tap = 't%d'; },\n", ");",
		     MAX_PORTS, "f:65: too many ports; the limit is 64");
	assert_limit(PORTS "protocol = { flood = [", "'ff05::%x',", "]; };", 1024,
		     "f:2: flood has 1025 entries; the limit is 1024");
	assert_limit(PORTS "control_socket = '", "s", "';", 107,
		     "f:2: control_socket is 108 bytes long; it must be 1 to 107");
	assert_limit(PORTS, "\n", "", (1 << 20) - (int)strlen(PORTS), "f: the file is too large");
}

static void
test_a_missing_interface_is_named(void **state)
{
	struct config *config =
		parse(TWO_PORTS("interface = 'lo';", "interface = 'odmrp-absent';"));
	struct config_error error;

	(void)state;
	assert_int_equal(config_check_system(config, &error), -1);
	assert_contains(error.line, "f:2: there is no interface \"odmrp-absent\"");
	assert_contains(error.line, "this machine has lo");
	config->ports[1].kind = PORT_TAP;
	assert_int_equal(config_check_system(config, &error), 0);
	config_free(config);
}

/* Under the sanitizers this also shows that no path to an error leaks. */
static void
test_any_damaged_file_loads_or_gets_one_line(void **state)
{
	static const char clean[] = HOST_WITH(
		"join = [ 'ff05::1', 'ff05::2' ]; mtu = 1500;") "protocol = { flood = ( 'ff05::/16' ); }; /* x */";
	static const char damage[] = " \n'\\,;=()[]{}#/*@x1.\xff";
	struct config_error error;
	char text[sizeof(clean)];

	(void)state;
	for (size_t at = 0; at < strlen(clean); at++) {
		for (size_t i = 0; i < sizeof(damage); i++) {
			struct config *config;

			memcpy(text, clean, sizeof(clean));
			text[at] = damage[i];
			error.line[0] = '\0';
			config = try_parse(text, &error);
			assert_true(config != NULL || (strncmp(error.line, "f:", 2) == 0 &&
						       text_is_printable(error.line)));
			config_free(config);
		}
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_syntax),
		cmocka_unit_test(test_unknown_keys_get_a_suggestion),
		cmocka_unit_test(test_wrong_types),
		cmocka_unit_test(test_numbers_never_wrap),
		cmocka_unit_test(test_addresses),
		cmocka_unit_test(test_a_port_must_be_whole),
		cmocka_unit_test(test_names),
		cmocka_unit_test(test_ports_must_differ),
		cmocka_unit_test(test_contradictions),
		cmocka_unit_test(test_limits),
		cmocka_unit_test(test_a_missing_interface_is_named),
		cmocka_unit_test(test_any_damaged_file_loads_or_gets_one_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
