/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/key.h"

static const struct key keys[] = {
	{"history_kb", &key_integer, FIELD(datapath.history_kb), 64, 1 << 20, KEY_RESTART},
	{"held_packets", &key_integer, FIELD(datapath.held_packets), 1, 1 << 16, KEY_RESTART},
	{"buffers", &key_integer, FIELD(datapath.buffers), 512, 1 << 22, KEY_RESTART | KEY_OR_ZERO},
	{0},
};

const struct section datapath_section = {"datapath", keys};
