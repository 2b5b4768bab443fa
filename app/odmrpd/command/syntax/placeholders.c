/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/syntax/placeholders.h"

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include <rte_ether.h>

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/config/set.h"
#include "app/odmrpd/log.h"
#include "app/odmrpd/monitor/value.h"

/* Makes a numeric placeholder's help text and range from one pair of bounds. */
#define NUMBER(what, field, least, most, whole)                                                    \
	what " from " RTE_STR(least) " to " RTE_STR(most),                                         \
		.range = {offsetof(struct arguments, field), least, most, whole}
#define INTEGER(what, field, least, most) NUMBER(what, field, least, most, true)
#define DECIMAL(what, field, least, most) NUMBER(what, field, least, most, false)

static const char *const level_names[] = {
	[RTE_LOG_ERR] = "error", [RTE_LOG_WARNING] = "warning", [RTE_LOG_NOTICE] = "notice",
	[RTE_LOG_INFO] = "info", [RTE_LOG_DEBUG] = "debug",
};

static portset_t
ports_of(const struct control *control, bool hosts_only)
{
	const struct control_port *ports = control->ports;
	portset_t set = 0;

	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		if (ports[port].name != NULL && (!hosts_only || ports[port].role == PORT_HOST))
			set |= PORT_BIT(port);
	}
	return set;
}

/* Finds a port by name, or else by number as in testpmd. Returns PORT_NONE if there is none. */
static unsigned int
find_port(const struct control *control, const char *word)
{
	unsigned int numbered = PORT_NONE;
	unsigned int port;
	char number[12];

	PORTSET_FOREACH(port, ports_of(control, false)) {
		if (strcmp(control->ports[port].name, word) == 0)
			return port;
		snprintf(number, sizeof(number), "%u", port);
		if (strcmp(number, word) == 0)
			numbered = port;
	}
	return numbered;
}

static bool
parse_among(struct arguments *arguments, const struct control *control, const char *word,
	    portset_t ports)
{
	unsigned int port = find_port(control, word);

	if (port == PORT_NONE || !(ports & PORT_BIT(port)))
		return false;
	arguments->port = port;
	arguments->ports = PORT_BIT(port);
	return true;
}

static bool
parse_ports(struct arguments *arguments, const struct control *control, const char *word)
{
	if (parse_among(arguments, control, word, ports_of(control, false)))
		return true;
	if (strcasecmp(word, "all") != 0)
		return false;
	arguments->ports = ports_of(control, false);
	return true;
}

static bool
parse_host_port(struct arguments *arguments, const struct control *control, const char *word)
{
	return parse_among(arguments, control, word, ports_of(control, true));
}

static void
list_among(json_t *words, const struct control *control, portset_t ports)
{
	json_auto_t *names = value_ports(control, ports);

	json_array_extend(words, names);
}

static void
list_ports(json_t *words, const struct control *control)
{
	list_among(words, control, ports_of(control, false));
	json_array_append_new(words, json_string("all"));
}

static void
list_host_ports(json_t *words, const struct control *control)
{
	list_among(words, control, ports_of(control, true));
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
list_keys(json_t *words, const struct control *control)
{
	struct config_key key;

	(void)control;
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
list_levels(json_t *words, const struct control *control)
{
	(void)control;
	for (uint32_t level = RTE_LOG_ERR; level <= RTE_LOG_DEBUG; level++)
		json_array_append_new(words, json_string(level_names[level]));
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

static bool
parse_number(struct arguments *arguments, const struct number_range *range, const char *word)
{
	void *field = (char *)arguments + range->offset;
	char *end;
	double value = strtod(word, &end);
	bool fits = end != word && *end == '\0' && value >= range->least && value <= range->most;

	if (!fits || (range->whole && word[strspn(word, "0123456789")] != '\0'))
		return false;
	if (range->whole)
		*(uint32_t *)field = (uint32_t)value;
	else
		*(double *)field = value;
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
	{"NEIGHBOR", "a neighbour's MAC or IP address", .parse = parse_neighbor},
	{"COUNT", INTEGER("a number", count, 1, 1000000)},
	{"MS", INTEGER("milliseconds,", milliseconds, 100, 3600000)},
	{"ROWS", INTEGER("a number", rows, 1, 200)},
	{"BYTES", INTEGER("bytes,", bytes, 1, 65535)},
	{"MEGABYTES", INTEGER("megabytes,", megabytes, 1, 1000000)},
	{"LATITUDE", DECIMAL("degrees north,", motion.latitude, -90, 90)},
	{"LONGITUDE", DECIMAL("degrees east,", motion.longitude, -180, 180)},
	{"SPEED", DECIMAL("metres a second,", motion.speed_mps, 0, MOTION_MAX_SPEED)},
	{"COURSE", DECIMAL("degrees clockwise from north,", motion.course_deg, 0, 360)},
	{"DBM", DECIMAL("a signal strength in dBm,", dbm, -200, 100)},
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
		 const struct control *control, const char *word)
{
	if (placeholder->parse != NULL)
		return placeholder->parse(arguments, word);
	if (placeholder->look_up != NULL)
		return placeholder->look_up(arguments, control, word);
	return parse_number(arguments, &placeholder->range, word);
}

const char *
placeholder_level_name(uint32_t level)
{
	return level_names[level];
}
