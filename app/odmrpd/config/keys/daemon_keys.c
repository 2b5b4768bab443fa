/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The keys that set up the daemon: those outside any section, and the sections `datapath`, `limits`
 * and `security`.
 */

#include "app/odmrpd/config/keys/key.h"

#include <limits.h>
#include <sys/un.h>

#define MAX_SOCKET_PATH (sizeof(((struct sockaddr_un *)0)->sun_path) - 1)

static int
read_address(const struct document *doc, const config_setting_t *setting, const struct key *key,
	     void *field)
{
	const char *text = config_setting_get_string(setting);

	if (text != NULL && ip_addr_parse(field, text) == 0 && !ip_addr_is_multicast(field))
		return 0;
	return document_fail(
		doc, setting,
		"%s must be an address of this machine, such as \"127.0.0.1\" or \"::\"",
		key->name);
}

static json_t *
address_to_json(const struct key *key, const void *field)
{
	(void)key;
	return json_string(ip_addr_text(field).s);
}

static const struct key_type key_address = {read_address, address_to_json, NULL};

static const struct key root_keys[] = {
	{"control_socket", &key_text, FIELD(control_socket), 1, MAX_SOCKET_PATH, KEY_RESTART},
	{"workers", &key_integer, FIELD(workers), 1, LINK_MAX_QUEUES, KEY_RESTART},
	{"metrics_address", &key_address, FIELD(metrics_address), .flags = KEY_RESTART},
	{"metrics_port", &key_integer, FIELD(metrics_port), 0, UINT16_MAX, KEY_RESTART},
	{0},
};

const struct section root_section = {NULL, root_keys};

static const struct key datapath_keys[] = {
	{"history_kb", &key_integer, FIELD(datapath.history_kb), 64, 1 << 20, KEY_RESTART},
	{"held_packets", &key_integer, FIELD(datapath.held_packets), 1, 1 << 16, KEY_RESTART},
	{"buffers", &key_integer, FIELD(datapath.buffers), 512, 1 << 22, KEY_RESTART | KEY_OR_ZERO},
	{0},
};

const struct section datapath_section = {"datapath", datapath_keys};

/* A source's groups share one 16-bit sequence number, which must not wrap within a round. */
#define MAX_PER_SOURCE 16384

static const struct key limits_keys[] = {
	{"max_sessions", &key_integer, FIELD(odmrp.max_sessions), 1, 1 << 22, KEY_RESTART},
	{"max_sessions_per_source", &key_integer, FIELD(odmrp.max_sessions_per_source), 1,
	 MAX_PER_SOURCE},
	{"max_sessions_per_neighbor", &key_integer, FIELD(odmrp.max_sessions_per_neighbor), 0,
	 1 << 22},
	{"max_neighbors", &key_integer, FIELD(odmrp.max_neighbors), 1, 65536},
	{"max_hosts", &key_integer, FIELD(odmrp.unicast.max_hosts), 1, 65536},
	{"max_messages_per_second", &key_integer, FIELD(odmrp.max_messages_per_second), 0,
	 ODMRP_MAX_MESSAGE_RATE},
	{"max_loop_discoveries", &key_integer, FIELD(odmrp.asym.max_loop_discoveries), 1, 65536},
	{"max_groups_per_port", &key_integer, FIELD(membership.max_groups_per_port), 1, 1 << 20},
	{"max_sources_per_port", &key_integer, FIELD(membership.max_sources_per_port), 1, 1 << 20},
	{0},
};

const struct section limits_section = {"limits", limits_keys};

static const struct key security_keys[] = {
	{"key_file", &key_text, FIELD(security.key_file), 1, PATH_MAX - 1},
	{"clock_tolerance_s", &key_integer, FIELD(wire.auth.clock_tolerance_s), 2, 86400,
	 KEY_OR_ZERO},
	{"max_senders", &key_integer, FIELD(wire.auth.max_senders), 1, 1 << 20},
	{"socket_group", &key_text, FIELD(security.socket_group), 1, NAME_MAX, KEY_RESTART},
	{"user", &key_text, FIELD(security.user), 1, NAME_MAX, KEY_RESTART},
	{0},
};

const struct section security_section = {"security", security_keys};
