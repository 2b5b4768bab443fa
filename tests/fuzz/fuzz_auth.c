/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The input is a series of packets for a router with a key, each after a byte that gives its
 * sender and whether to sign it. None is accepted unsigned, or again.
 */

#include "control/odmrp/wire/auth/icv.h"
#include "tests/fuzz/fuzz.h"
#include "tests/unit/wire/fixture.h"

#define TODAY 1800000000
#define SIGN 0x80

static struct icv_keys keys = {1, {{1, 16, "k", "0123456789abcdef"}}};

static uint32_t
today(void *context)
{
	(void)context;
	return TODAY;
}

static void *
keyed_fixture(bool has_clock)
{
	struct wire_config config;
	struct fixture *f;
	void *fixture;

	assert_int_equal(fixture_setup(&fixture), 0);
	f = fixture;
	f->control.env.wall_seconds = today;
	wire_config_defaults(&config);
	config.auth = (struct auth_config){&keys, has_clock ? 30 : 0, .max_senders = 2};
	wire_configure(f->wire, &config);
	return f;
}

static bool
sign(struct bytes *packet, const char *sender)
{
	static struct icv icv;
	const struct ip_addr addr = addr_of(sender);
	struct rfc5444_packet header;

	if (rfc5444_read_packet(&header, packet->at, packet->len) < 0 || header.tlvs.rest.len == 0)
		return false;
	if (icv.keys.count == 0)
		icv_set_keys(&icv, &keys);
	assert_true(icv_sign(&icv, &addr, packet->at, packet->len));
	packet->len += icv_overhead(&icv);
	return true;
}

void
fuzz_one(struct input input)
{
	static const char *const senders[] = {"10.0.0.1", "10.0.0.2", "10.0.0.3", "10.0.0.4"};
	void *f = keyed_fixture(take_byte(&input) & 1);

	while (input.len > 0) {
		uint8_t how = take_byte(&input);
		const char *sender = senders[how % ARRAY_SIZE(senders)];
		struct input part = take_part(&input);
		struct bytes packet = {.len = part.len};

		memcpy(packet.at, part.at, part.len);
		((struct fixture *)f)->control.now += (how & ~SIGN) * USEC_PER_SEC;
		if ((how & SIGN) && sign(&packet, sender))
			receive_between(f, sender, "224.0.0.109", &packet);
		assert_int_equal(receive_between(f, sender, "224.0.0.109", &packet), 0);
	}
	fixture_teardown(&f);
}

/* Sign it; its length; the two timestamps, with TODAY and this serial number; and a message. */
#define STAMPED(number) "81 32 04 0018 06900104 6b49d200 0690030c 00000001" number "00000009" QUERY

void
fuzz_seeds(void)
{
	struct bytes series = from_hex("01" STAMPED("00000001") STAMPED("00000003"));

	fuzz_seed(series.at, series.len);
	series.at[0] = 0;
	fuzz_seed(series.at, series.len);
}
