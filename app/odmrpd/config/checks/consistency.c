/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/checks/consistency.h"

#include <sys/param.h>

#include "app/odmrpd/config/checks/classic_conflicts.h"

/* The `longer` timer must be at least `least`, which follows from the `shorter` one. */
struct timer_order {
	const struct section *section;
	const char *longer;
	const char *shorter;
	uint32_t least;
	const char *otherwise;
};

static const void *
field_of(const struct config *config, const struct key *key)
{
	return (const char *)config + key->offset;
}

/* The setting at which to report a clash of two keys: one that the file sets, or their section. */
static const config_setting_t *
blame(const struct document *doc, const struct section *section, const struct key *first,
      const struct key *second)
{
	const config_setting_t *setting = config_lookup(&doc->tree, key_path(section, first).s);

	if (setting == NULL)
		setting = config_lookup(&doc->tree, key_path(section, second).s);
	return setting != NULL ? setting : config_lookup(&doc->tree, section->name);
}

static int
check_timer_order(const struct config *config, const struct document *doc,
		  const struct timer_order *order)
{
	const struct key *longer = key_find(order->section, order->longer);
	const struct key *shorter = key_find(order->section, order->shorter);
	uint32_t longer_ms = *(const uint32_t *)field_of(config, longer);
	uint32_t shorter_ms = *(const uint32_t *)field_of(config, shorter);

	if (longer_ms >= order->least)
		return 0;
	return document_fail(
		doc, blame(doc, order->section, longer, shorter),
		"%s is %u and %s is %u, so %s; raise the first to %u or lower the second",
		longer->name, longer_ms, shorter->name, shorter_ms, order->otherwise, order->least);
}

static int
check_timers(const struct config *config, const struct document *doc)
{
	const struct odmrp_config *odmrp = &config->odmrp;
	const struct timer_order orders[] = {
		{&protocol_section, "route_timeout_ms", "refresh_interval_ms",
		 odmrp->refresh_interval_ms + 1, "routes expire between refreshes"},
		{&protocol_section, "forwarding_timeout_ms", "refresh_interval_ms",
		 odmrp->refresh_interval_ms + 1, "forwarding stops between refreshes"},
		{&protocol_section, "source_idle_timeout_ms", "refresh_interval_ms",
		 odmrp->refresh_interval_ms, "sources seem idle between refreshes"},
		{&protocol_section, "refresh_interval_ms", "jitter_ms", 2 * odmrp->jitter_ms,
		 "jitter is over half the interval"},
		{&protocol_section, "ack_timeout_ms", "jitter_ms", odmrp->jitter_ms + 1,
		 "acknowledgements come too late"},
		{&protocol_section, "refresh_interval_ms", "ack_timeout_ms",
		 (odmrp->retransmissions + 1) * odmrp->ack_timeout_ms + 1,
		 "a reply's retransmissions outlast the round"},
		{&membership_section, "query_interval_ms", "query_response_ms",
		 config->membership.query_response_ms + 1, "hosts answer after the next query"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(orders); i++) {
		if (check_timer_order(config, doc, &orders[i]) < 0)
			return -1;
	}
	return 0;
}

static int
fail_mobility(const struct document *doc, const char *name, const char *problem)
{
	const struct key *key = key_find(&mobility_section, name);

	return document_fail(doc, blame(doc, &mobility_section, key, key), "%s %s", name, problem);
}

static int
check_mobility(const struct config *config, const struct document *doc)
{
	const struct mobility_config *mobility = &config->odmrp.mobility;
	struct ip_addr addr;

	if (mobility->min_refresh_ms > config->odmrp.refresh_interval_ms)
		return fail_mobility(doc, "min_refresh_ms",
				     "must not exceed protocol.refresh_interval_ms");
	if (mobility->max_refresh_ms < config->odmrp.refresh_interval_ms)
		return fail_mobility(doc, "max_refresh_ms",
				     "must be at least protocol.refresh_interval_ms");
	if (mobility->choice_delay_ms >= config->odmrp.refresh_interval_ms)
		return fail_mobility(doc, "choice_delay_ms",
				     "must be less than protocol.refresh_interval_ms");
	if (config->gpsd.enabled && mobility_has_position(mobility))
		return fail_mobility(doc, "gpsd",
				     "gives the position; remove it, or latitude and longitude");
	if (ip_addr_parse(&addr, config->gpsd.address) < 0)
		return fail_mobility(doc, "gpsd_address",
				     "must be an IP address, such as " DEFAULT_GPSD_ADDRESS);
	return 0;
}

static int
check_message_types(const struct config *config, const struct document *doc)
{
	const struct key *users[UINT8_MAX + 1] = {0};

	for (const struct key *key = protocol_section.keys; key->name != NULL; key++) {
		size_t kind = key->offset - offsetof(struct config, wire.types);
		uint8_t type;

		if (kind >= ARRAY_SIZE(config->wire.types))
			continue;
		type = config->wire.types[kind];
		if (users[type] != NULL)
			return document_fail(doc, blame(doc, &protocol_section, key, users[type]),
					     "%s and %s are both %u; give each its own type",
					     users[type]->name, key->name, type);
		users[type] = key;
	}
	return 0;
}

/* The port's setting for a key, or else the port's own. NULL if there is no file. */
static const config_setting_t *
port_setting(const struct document *doc, unsigned int port, const char *name)
{
	const config_setting_t *ports = config_lookup(&doc->tree, ports_section.name);
	const config_setting_t *group, *member;

	if (ports == NULL)
		return NULL;
	group = config_setting_get_elem(ports, port);
	member = config_setting_get_member(group, name);
	return member != NULL ? member : group;
}

/* A device's name, without its arguments or the PCI domain that may be left out. */
static const char *
device_name(const char *device, size_t *len)
{
	if (strncmp(device, "0000:", strlen("0000:")) == 0)
		device += strlen("0000:");
	*len = strcspn(device, ",");
	return device;
}

static bool
same_link(const struct port_config *a, const struct port_config *b)
{
	const char *a_name, *b_name;
	size_t a_len, b_len;

	if (a->kind != PORT_DEVICE || b->kind != PORT_DEVICE)
		return strcmp(a->target, b->target) == 0;
	a_name = device_name(a->target, &a_len);
	b_name = device_name(b->target, &b_len);
	return a_len == b_len && strncasecmp(a_name, b_name, a_len) == 0;
}

/* NULL if two ports can share their link; otherwise what to tell the user. */
static const char *
sharing_cure(const struct port_config *a, const struct port_config *b)
{
	if (a->kind == PORT_TAP || b->kind == PORT_TAP)
		return "give each tap a name of its own";
	if (a->vlan == b->vlan)
		return "ports that share a link each need their own vlan";
	if (a->kind != b->kind || strcmp(a->target, b->target) != 0)
		return "ports that share a link must write it the same way";
	if (a->driver != b->driver)
		return "ports that share a link need the same driver";
	return NULL;
}

static int
check_against_earlier(const struct config *config, const struct document *doc, unsigned int index)
{
	const struct port_config *port = &config->ports[index];
	const char *kind = port_kind_names[port->kind];

	for (const struct port_config *other = config->ports; other < port; other++) {
		if (strcmp(port->name, other->name) == 0)
			return document_fail(doc, port_setting(doc, index, "name"),
					     "the port at %s is also named \"%s\"; "
					     "give each its own name",
					     other->defined_at, port->name);
		if (same_link(port, other) && sharing_cure(port, other) != NULL)
			return document_fail(doc, port_setting(doc, index, kind),
					     "port \"%s\" already uses %s \"%.100s\"; %s",
					     other->name, kind, port->target,
					     sharing_cure(port, other));
	}
	return 0;
}

static int
check_names(const struct port_config *port, const struct document *doc, unsigned int index)
{
	const char *kind = port_kind_names[port->kind];

	if (strcasecmp(port->name, "all") == 0)
		return document_fail(doc, port_setting(doc, index, "name"),
				     "commands take \"all\" for every port; choose another name");
	/* The kernel refuses these characters in a name, or for % puts a number in its place. */
	if (port->kind != PORT_DEVICE && strpbrk(port->target, " /:%") != NULL)
		return document_fail(doc, port_setting(doc, index, kind),
				     "%s \"%s\" is not a Linux interface name; "
				     "use no space, /, : or %%, and `device` for a DPDK device",
				     kind, port->target);
	return 0;
}

static int
check_join_count(const struct config *config, const struct document *doc, unsigned int index)
{
	const struct port_config *port = &config->ports[index];
	const struct session_key *joins = port->join.items;
	unsigned int groups = 0, sources = 0;

	for (unsigned int i = 0; i < port->join.count; i++) {
		groups += i == 0 || !ip_addr_equal(&joins[i].group, &joins[i - 1].group);
		sources += !ip_addr_is_unspecified(&joins[i].source);
	}
	if (groups > config->membership.max_groups_per_port)
		return document_fail(doc, port_setting(doc, index, "join"),
				     "port \"%s\" joins %u groups; "
				     "limits.max_groups_per_port must be at least that",
				     port->name, groups);
	if (sources > config->membership.max_sources_per_port)
		return document_fail(doc, port_setting(doc, index, "join"),
				     "port \"%s\" joins %u sources; "
				     "limits.max_sources_per_port must be at least that",
				     port->name, sources);
	return 0;
}

void
config_derive(struct config *config)
{
	struct membership_config *membership = &config->membership;
	struct membership_config usual;

	config->odmrp.classic.enabled = config->wire.format == WIRE_CLASSIC;
	config->odmrp_given = config->odmrp;
	config->membership_given = *membership;
	odmrp_config_derive(&config->odmrp);
	config->datapath.max_sessions = config->odmrp.max_sessions;
	membership_config_defaults(&usual);
	if (membership->query_response_ms == 0)
		membership->query_response_ms =
			MIN(usual.query_response_ms, membership->query_interval_ms / 2);
}

void
config_underive(struct config *config)
{
	config->odmrp = config->odmrp_given;
	config->membership = config->membership_given;
}

int
config_complete(struct config *config, const struct document *doc)
{
	config_derive(config);
	for (unsigned int i = 0; i < config->port_count; i++) {
		if (check_names(&config->ports[i], doc, i) < 0 ||
		    check_against_earlier(config, doc, i) < 0 ||
		    check_join_count(config, doc, i) < 0)
			return -1;
	}
	if (check_timers(config, doc) < 0 || check_mobility(config, doc) < 0)
		return -1;
	if (classic_check(config, doc, NULL) < 0)
		return -1;
	return check_message_types(config, doc);
}
