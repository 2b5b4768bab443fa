/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/arguments.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include <rte_ether.h>

#include "app/odmrpd/command/value.h"
#include "app/odmrpd/daemon.h"
#include "app/odmrpd/log.h"

#define MAX_COUNT 1000000
#define MIN_INTERVAL_MS 100
#define MAX_INTERVAL_MS 3600000
#define MAX_ROWS 200
#define MAX_BYTES 65535

static const char *const level_names[] = {
	[RTE_LOG_ERR] = "error", [RTE_LOG_WARNING] = "warning", [RTE_LOG_NOTICE] = "notice",
	[RTE_LOG_INFO] = "info", [RTE_LOG_DEBUG] = "debug",
};

static portset_t
ports_of(const struct daemon *daemon, bool hosts_only)
{
	const struct control_port *ports = daemon->router->control.ports;
	portset_t set = 0;

	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		if (ports[port].name != NULL && (!hosts_only || ports[port].role == PORT_HOST))
			set |= PORT_BIT(port);
	}
	return set;
}

/* By name, or else by number as in testpmd. PORT_NONE if neither. */
static unsigned int
find_port(const struct daemon *daemon, const char *word)
{
	unsigned int numbered = PORT_NONE;
	unsigned int port;
	char number[12];

	PORTSET_FOREACH(port, ports_of(daemon, false)) {
		if (strcmp(daemon->router->control.ports[port].name, word) == 0)
			return port;
		snprintf(number, sizeof(number), "%u", port);
		if (strcmp(number, word) == 0)
			numbered = port;
	}
	return numbered;
}

static bool
parse_among(struct arguments *arguments, const struct daemon *daemon, const char *word,
	    portset_t ports)
{
	unsigned int port = find_port(daemon, word);

	if (port == PORT_NONE || !(ports & PORT_BIT(port)))
		return false;
	arguments->port = port;
	arguments->ports = PORT_BIT(port);
	return true;
}

static bool
parse_ports(struct arguments *arguments, const struct daemon *daemon, const char *word)
{
	if (parse_among(arguments, daemon, word, ports_of(daemon, false)))
		return true;
	if (strcasecmp(word, "all") != 0)
		return false;
	arguments->ports = ports_of(daemon, false);
	return true;
}

static bool
parse_host_port(struct arguments *arguments, const struct daemon *daemon, const char *word)
{
	return parse_among(arguments, daemon, word, ports_of(daemon, true));
}

static void
list_among(json_t *words, const struct daemon *daemon, portset_t ports)
{
	json_auto_t *names = value_ports(&daemon->router->control, ports);

	json_array_extend(words, names);
}

static void
list_ports(json_t *words, const struct daemon *daemon)
{
	list_among(words, daemon, ports_of(daemon, false));
	json_array_append_new(words, json_string("all"));
}

static void
list_host_ports(json_t *words, const struct daemon *daemon)
{
	list_among(words, daemon, ports_of(daemon, true));
}

static bool
parse_source(struct arguments *arguments, const char *word)
{
	struct ip_addr *source = &arguments->key.source;

	return ip_addr_parse(source, word) == 0 && !ip_addr_is_multicast(source) &&
	       !ip_addr_is_unspecified(source);
}

static bool
parse_group(struct arguments *arguments, const char *word)
{
	return ip_addr_parse(&arguments->key.group, word) == 0 &&
	       ip_addr_is_multicast(&arguments->key.group);
}

static bool
parse_destination(struct arguments *arguments, const char *word)
{
	return ip_addr_parse(&arguments->key.group, word) == 0 &&
	       ip_addr_is_routable_source(&arguments->key.group);
}

static bool
parse_sources(struct arguments *arguments, const char *word)
{
	arguments->has_sources = true;
	return ip_prefix_parse(&arguments->sources, word) == 0 &&
	       !ip_addr_is_multicast(&arguments->sources.addr);
}

static bool
parse_groups(struct arguments *arguments, const char *word)
{
	arguments->has_groups = true;
	return ip_prefix_parse(&arguments->groups, word) == 0 &&
	       ip_addr_is_multicast(&arguments->groups.addr);
}

static bool
parse_name(struct arguments *arguments, const char *word)
{
	arguments->name = word;
	return true;
}

static bool
parse_value(struct arguments *arguments, const char *word)
{
	arguments->value = word;
	return true;
}

static bool
parse_key(struct arguments *arguments, const char *word)
{
	return strcasecmp(word, "log") != 0 && parse_name(arguments, word);
}

static void
list_keys(json_t *words, const struct daemon *daemon)
{
	struct config_key key;

	(void)daemon;
	for (unsigned int i = 0; config_key_at(i, &key); i++) {
		if (key.settable)
			json_array_append_new(words, json_string(key.name));
	}
}

static bool
parse_level(struct arguments *arguments, const char *word)
{
	for (arguments->level = RTE_LOG_ERR; arguments->level <= RTE_LOG_DEBUG;
	     arguments->level++) {
		if (strcasecmp(word, level_names[arguments->level]) == 0)
			return true;
	}
	return false;
}

static void
list_levels(json_t *words, const struct daemon *daemon)
{
	(void)daemon;
	for (uint32_t level = RTE_LOG_ERR; level <= RTE_LOG_DEBUG; level++)
		json_array_append_new(words, json_string(level_names[level]));
}

static bool
parse_number(uint32_t *number, const char *word, unsigned long least, unsigned long most)
{
	char *end;
	unsigned long value = strtoul(word, &end, 10);

	*number = (uint32_t)value;
	return isdigit((unsigned char)word[0]) && *end == '\0' && value >= least && value <= most;
}

static bool
parse_count(struct arguments *arguments, const char *word)
{
	return parse_number(&arguments->count, word, 1, MAX_COUNT);
}

static bool
parse_milliseconds(struct arguments *arguments, const char *word)
{
	return parse_number(&arguments->milliseconds, word, MIN_INTERVAL_MS, MAX_INTERVAL_MS);
}

static bool
parse_rows(struct arguments *arguments, const char *word)
{
	return parse_number(&arguments->rows, word, 1, MAX_ROWS);
}

static bool
parse_bytes(struct arguments *arguments, const char *word)
{
	return parse_number(&arguments->bytes, word, 1, MAX_BYTES);
}

static bool
parse_megabytes(struct arguments *arguments, const char *word)
{
	return parse_number(&arguments->megabytes, word, 1, MAX_COUNT);
}

static bool
parse_decimal(double *number, const char *word, double least, double most)
{
	char *end;

	*number = strtod(word, &end);
	return end != word && *end == '\0' && *number >= least && *number <= most;
}

static bool
parse_latitude(struct arguments *arguments, const char *word)
{
	return parse_decimal(&arguments->motion.latitude, word, -90, 90);
}

static bool
parse_longitude(struct arguments *arguments, const char *word)
{
	return parse_decimal(&arguments->motion.longitude, word, -180, 180);
}

static bool
parse_speed(struct arguments *arguments, const char *word)
{
	return parse_decimal(&arguments->motion.speed_mps, word, 0, MOTION_MAX_SPEED);
}

static bool
parse_course(struct arguments *arguments, const char *word)
{
	return parse_decimal(&arguments->motion.course_deg, word, 0, 360);
}

static bool
parse_dbm(struct arguments *arguments, const char *word)
{
	return parse_decimal(&arguments->dbm, word, -200, 100);
}

static bool
parse_neighbor(struct arguments *arguments, const char *word)
{
	struct rte_ether_addr mac;

	if (ip_addr_parse(&arguments->neighbor, word) == 0)
		return !ip_addr_is_unspecified(&arguments->neighbor);
	if (rte_ether_unformat_addr(word, &mac) < 0)
		return false;
	memcpy(arguments->mac, mac.addr_bytes, MAC_LEN);
	return true;
}

static const struct placeholder placeholders[] = {
	{"PORT|all", "a port", .look_up = parse_ports, .list = list_ports},
	{"HOST-PORT", "a host port", .look_up = parse_host_port, .list = list_host_ports},
	{"SOURCE", "a unicast address", .parse = parse_source},
	{"GROUP", "a multicast address", .parse = parse_group},
	{"DESTINATION", "a unicast destination", .parse = parse_destination},
	{"SOURCES", "a unicast address or prefix", .parse = parse_sources},
	{"GROUPS", "a multicast address or prefix", .parse = parse_groups},
	{"KEY", "a configuration key", .parse = parse_key, .list = list_keys},
	{"VALUE", "the key's new value", .parse = parse_value},
	{"LEVEL", "a log level", .parse = parse_level, .list = list_levels},
	{"PATTERN", "a DPDK log type, such as pmd.net.*", .parse = parse_name},
	{"WORD", "a word of a command", .parse = parse_name},
	{"FILE", "a file's name", .parse = parse_name},
	{"COUNT", "a number from 1 to " RTE_STR(MAX_COUNT), .parse = parse_count},
	{"MS", "milliseconds, from " RTE_STR(MIN_INTERVAL_MS) " to " RTE_STR(MAX_INTERVAL_MS),
	 .parse = parse_milliseconds},
	{"ROWS", "a number from 1 to " RTE_STR(MAX_ROWS), .parse = parse_rows},
	{"BYTES", "bytes, from 1 to " RTE_STR(MAX_BYTES), .parse = parse_bytes},
	{"MEGABYTES", "megabytes, from 1 to " RTE_STR(MAX_COUNT), .parse = parse_megabytes},
	{"LATITUDE", "degrees north, from -90 to 90", .parse = parse_latitude},
	{"LONGITUDE", "degrees east, from -180 to 180", .parse = parse_longitude},
	{"SPEED", "metres a second, from 0 to " RTE_STR(MOTION_MAX_SPEED), .parse = parse_speed},
	{"COURSE", "degrees clockwise from north, from 0 to 360", .parse = parse_course},
	{"NEIGHBOR", "a neighbour's MAC or IP address", .parse = parse_neighbor},
	{"DBM", "a signal strength in dBm, from -200 to 100", .parse = parse_dbm},
};

const struct placeholder *
placeholder_find(const char *token)
{
	for (size_t i = 0; i < ARRAY_SIZE(placeholders); i++) {
		if (strcmp(placeholders[i].name, token) == 0)
			return &placeholders[i];
	}
	return NULL;
}

bool
placeholder_take(const struct placeholder *placeholder, struct arguments *arguments,
		 const struct daemon *daemon, const char *word)
{
	return placeholder->parse != NULL ? placeholder->parse(arguments, word)
					  : placeholder->look_up(arguments, daemon, word);
}

bool
arguments_select_source(const struct arguments *arguments, const struct ip_addr *source)
{
	return !arguments->has_sources || ip_prefix_contains(&arguments->sources, source);
}

bool
arguments_select_group(const struct arguments *arguments, const struct ip_addr *group)
{
	return !arguments->has_groups || ip_prefix_contains(&arguments->groups, group);
}

bool
arguments_select(const struct arguments *arguments, const struct session_key *key)
{
	return arguments_select_source(arguments, &key->source) &&
	       arguments_select_group(arguments, &key->group);
}

const char *
arguments_level_name(uint32_t level)
{
	return level_names[level];
}
