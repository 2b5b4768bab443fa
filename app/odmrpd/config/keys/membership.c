/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/key.h"

/* The upper bounds are what queries can carry (RFC 3376, 4.1; RFC 2236, 2.2). */
static const struct key keys[] = {
	{"query_interval_ms", &key_integer, FIELD(membership.query_interval_ms), 200, 31744000},
	{"query_response_ms", &key_integer, FIELD(membership.query_response_ms), 100, 3174400,
	 KEY_OR_ZERO},
	{"last_member_interval_ms", &key_integer, FIELD(membership.last_member_interval_ms), 100,
	 25500},
	{"robustness", &key_integer, FIELD(membership.robustness), 1, 7},
	{"announce_interval_ms", &key_integer, FIELD(membership.announce_interval_ms), 100, 20000},
	{0},
};

const struct section membership_section = {"membership", keys};
