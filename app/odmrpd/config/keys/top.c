/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/key.h"

#include <sys/un.h>

#define MAX_SOCKET_PATH (sizeof(((struct sockaddr_un *)0)->sun_path) - 1)

static int
read_address(const struct source *source, const config_setting_t *setting, const struct key *key,
	     void *field)
{
	const char *text = config_setting_get_string(setting);

	if (text != NULL && ip_addr_parse(field, text) == 0 && !ip_addr_is_multicast(field))
		return 0;
	return source_fail(source, setting,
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

static const struct key keys[] = {
	{"control_socket", &key_text, FIELD(control_socket), 1, MAX_SOCKET_PATH, KEY_RESTART},
	{"workers", &key_integer, FIELD(workers), 1, LINK_MAX_QUEUES, KEY_RESTART},
	{"metrics_address", &key_address, FIELD(metrics_address), .flags = KEY_RESTART},
	{"metrics_port", &key_integer, FIELD(metrics_port), 0, UINT16_MAX, KEY_RESTART},
	{0},
};

const struct section top_section = {NULL, keys};
