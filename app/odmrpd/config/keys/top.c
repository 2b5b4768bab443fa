/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/key.h"

#include <sys/un.h>

#define MAX_SOCKET_PATH (sizeof(((struct sockaddr_un *)0)->sun_path) - 1)

static const struct key keys[] = {
	{"control_socket", &key_text, FIELD(control_socket), 1, MAX_SOCKET_PATH, KEY_RESTART},
	{"workers", &key_integer, FIELD(workers), 1, LINK_MAX_QUEUES, KEY_RESTART},
	{0},
};

const struct section top_section = {NULL, keys};
