/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The input is a family and the payload of an ODMRP packet. Each message that decodes is encoded
 * again, as a relay would, and decodes to the same.
 */

#include "tests/fuzz/fuzz.h"
#include "tests/unit/wire/fixture.h"

static struct fixture *
relay(void)
{
	static void *fixture;

	if (fixture == NULL) {
		assert_int_equal(fixture_setup(&fixture), 0);
		((struct fixture *)fixture)->control.ports[0].mtu = 4000;
	}
	return fixture;
}

static void
check_message(void *context, const struct wire_sender *sender, const struct odmrp_message *message)
{
	struct fixture *f = context;

	assert_int_equal(receive(f, ip_addr_family(&sender->addr), encode(f, message)), 1);
	assert_same_message(message, &f->last);
}

void
fuzz_one(struct input input)
{
	bool v4 = take_byte(&input) % IP_FAMILIES == IP_V4;
	const struct wire_sender sender = {.addr = addr_of(v4 ? "10.0.0.9" : "fe80::9")};
	const struct datagram datagram = {
		.src = sender.addr,
		.dst = addr_of(v4 ? "224.0.0.109" : "ff02::6d"),
		.payload = input.at,
		.len = input.len,
	};

	wire_receive(relay()->wire, &sender, &datagram, check_message, relay());
}

static void
seed(const struct odmrp_message *message)
{
	const struct bytes *payload = encode(relay(), message);
	uint8_t bytes[1 + sizeof(payload->at)] = {ip_addr_family(&message->key.group)};

	memcpy(bytes + 1, payload->at, payload->len);
	fuzz_seed(bytes, 1 + payload->len);
}

static void
seed_extensions(enum ip_family family)
{
	const struct lifetime lifetime = {true, 5 * USEC_PER_SEC};
	struct odmrp_message query = example(ODMRP_JOIN_QUERY, family);
	struct odmrp_message reply = example(ODMRP_JOIN_REPLY, family);
	const struct ip_addr router = reply.reply.next_hop;

	query.query = (struct join_query){true, true, 8, 2, .validity = USEC_PER_SEC};
	query.query.hop = (struct query_hop){
		.sender = router,
		.has_motion = true,
		.range_m = 250,
		.motion = {51, -1, 20, 90},
		.lifetime = lifetime,
		.cluster = {CLUSTER_FULL_GATEWAY, {router, router}},
	};
	seed(&query);
	reply.reply = (struct join_reply){router, true, true, lifetime, 2, .repair_distance = 3};
	seed(&reply);
}

void
fuzz_seeds(void)
{
	for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++) {
		for (enum odmrp_kind kind = 0; kind < ODMRP_KINDS; kind++) {
			struct odmrp_message message = example(kind, family);

			seed(&message);
		}
		seed_extensions(family);
	}
}
