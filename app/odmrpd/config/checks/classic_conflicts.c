/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/checks/classic_conflicts.h"

#include <sys/param.h>

#define OR_SWITCH ", or use wire_format \"rfc5444\""

struct conflict {
	const struct section *section;
	const char *name;
	bool clashes;
	bool by_default; /* the default clashes, so only a value that the user wrote is an error */
	const char *reason;
};

static int
check_conflict(const struct document *doc, const struct conflict *conflict,
	       const struct key *changed)
{
	const struct key *key = key_find(conflict->section, conflict->name);
	struct key_path path = key_path(conflict->section, key);
	const config_setting_t *setting = config_lookup(&doc->tree, path.s);

	if (!conflict->clashes || (conflict->by_default && setting == NULL && key != changed))
		return 0;
	if (setting == NULL)
		setting = config_lookup(&doc->tree, "protocol.wire_format");
	return document_fail(doc, setting, "%s does not go with the classic format, %s" OR_SWITCH,
			     path.s, conflict->reason);
}

/* A flooded group needs no messages, and so works in any format. */
static int
check_joins(const struct config *config, const struct document *doc, unsigned int index)
{
	const struct port_config *port = &config->ports[index];
	const config_setting_t *ports = config_lookup(&doc->tree, ports_section.name);

	for (unsigned int i = 0; i < port->join.count; i++) {
		const struct ip_addr *group = &port->join.items[i].group;

		if (ip_addr_family(group) == IP_V4 ||
		    prefix_list_contains(&config->odmrp.flood, group))
			continue;
		return document_fail(doc,
				     ports != NULL ? config_setting_get_elem(ports, index) : NULL,
				     "port \"%s\" joins %s, but the classic format has only IPv4 "
				     "addresses; flood that group" OR_SWITCH,
				     port->name, ip_addr_text(group).s);
	}
	return 0;
}

int
classic_check(const struct config *config, const struct document *doc, const struct key *changed)
{
	const struct odmrp_config *given = &config->odmrp_given;
	const struct odmrp_config *odmrp = &config->odmrp;
	uint32_t lifetime_ms = MIN(odmrp->route_timeout_ms, odmrp->forwarding_timeout_ms);
	const struct conflict conflicts[] = {
		{&protocol_section, "asym", given->asym.enabled, true,
		 "which has no loop messages; remove it"},
		{&protocol_section, "local_repair", given->repair.enabled, true,
		 "which has no repair request; remove it"},
		{&protocol_section, "group_mesh", !given->group_mesh.enabled, true,
		 "whose forwarding flag is always the whole group's; remove it"},
		{&protocol_section, "clustering", given->clustering.enabled, false,
		 "which has no field for a cluster role; remove it"},
		{&protocol_section, "unicast", given->unicast.prefixes.count > 0, false,
		 "whose one forwarding flag for each group gives a path no next hop; remove it"},
		{&security_section, "key_file", config->security.key_file != NULL, false,
		 "which has no field for a signature; remove it"},
		{&mobility_section, "max_refresh_ms",
		 odmrp->mobility.prediction && odmrp->mobility.max_refresh_ms >= lifetime_ms, false,
		 "whose queries cannot make a route outlast route_timeout_ms or "
		 "forwarding_timeout_ms; keep it below both"},
	};

	if (!odmrp->classic.enabled)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(conflicts); i++) {
		if (check_conflict(doc, &conflicts[i], changed) < 0)
			return -1;
	}
	for (unsigned int i = 0; i < config->port_count; i++) {
		if (check_joins(config, doc, i) < 0)
			return -1;
	}
	return 0;
}
