/* SPDX-License-Identifier: BSD-3-Clause */

/* The keys of an entry in `ports`, and which roles and kinds of port each applies to. */

#include "app/odmrpd/config/keys/key.h"

#include <net/if.h>

#define ONLY_INTERFACE (KEY_NOT_DEVICE | KEY_NOT_TAP)
#define ONLY_DEVICE (KEY_NOT_INTERFACE | KEY_NOT_TAP)
#define ONLY_TAP (KEY_NOT_INTERFACE | KEY_NOT_DEVICE)

const char *const port_kind_names[] = {"interface", "device", "tap", NULL};
static const char *const roles[] = {"mesh", "host", NULL};
static const char *const media[] = {"radio", "wired", NULL};
static const char *const drivers[] = {"af_packet", "af_xdp", NULL};

static const struct key keys[] = {
	{"name", &key_text, PORT_FIELD(name), 1, MAX_PORT_NAME, KEY_REQUIRED},
	{"role", &key_choice, PORT_FIELD(role), .flags = KEY_REQUIRED, .choices = roles},
	{"interface", &key_text, PORT_FIELD(target), 1, IF_NAMESIZE - 1, ONLY_INTERFACE},
	{"device", &key_text, PORT_FIELD(target), 1, 1023, ONLY_DEVICE},
	{"tap", &key_text, PORT_FIELD(target), 1, IF_NAMESIZE - 1, ONLY_TAP},
	{"driver", &key_choice, PORT_FIELD(driver), .flags = ONLY_INTERFACE, .choices = drivers},
	{"medium", &key_choice, PORT_FIELD(medium), .flags = KEY_NOT_HOST, .choices = media},
	{"vlan", &key_integer, PORT_FIELD(vlan), 0, 4094, KEY_NOT_TAP},
	{"mtu", &key_integer, PORT_FIELD(mtu), 576, 65535, KEY_OR_ZERO},
	{"addresses", &key_own_addresses, PORT_FIELD(addresses), 0, 64},
	{"allow_groups", &key_group_prefixes, PORT_FIELD(allow_groups), 0, MAX_PREFIXES},
	{"deny_groups", &key_group_prefixes, PORT_FIELD(deny_groups), 0, MAX_PREFIXES},
	{"router_discovery", &key_boolean, PORT_FIELD(membership.router_discovery)},
	{"sources", &key_unicast_prefixes, PORT_FIELD(sources), 0, MAX_PREFIXES, KEY_NOT_MESH},
	{"join", &key_joins, PORT_FIELD(join), 0, 65536, KEY_NOT_MESH},
	{"min_ttl", &key_integer, PORT_FIELD(min_ttl), 0, 255, KEY_NOT_MESH},
	{"igmp_version", &key_integer, PORT_FIELD(membership.igmp_version), 1, 3, KEY_NOT_MESH},
	{"mld_version", &key_integer, PORT_FIELD(membership.mld_version), 1, 2, KEY_NOT_MESH},
	{0},
};

const struct section ports_section = {"ports", keys};

const char *
key_misfit(const struct key *key, const struct port_config *port)
{
	if (key->flags & KEY_NOT_MESH << port->role)
		return roles[port->role];
	if (key->flags & KEY_NOT_INTERFACE << port->kind)
		return port_kind_names[port->kind];
	return NULL;
}
