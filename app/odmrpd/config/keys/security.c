/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/key.h"

#include <limits.h>

static const struct key keys[] = {
	{"key_file", &key_text, FIELD(security.key_file), 1, PATH_MAX - 1},
	{"clock_tolerance_s", &key_integer, FIELD(wire.auth.clock_tolerance_s), 2, 86400,
	 KEY_OR_ZERO},
	{"max_senders", &key_integer, FIELD(wire.auth.max_senders), 1, 1 << 20},
	{"socket_group", &key_text, FIELD(security.socket_group), 1, NAME_MAX, KEY_RESTART},
	{"user", &key_text, FIELD(security.user), 1, NAME_MAX, KEY_RESTART},
	{0},
};

const struct section security_section = {"security", keys};
