/* SPDX-License-Identifier: BSD-3-Clause */

/* Classification, and the changes that are made to headers. */

#include <stdlib.h>

#include "lib/packet/bytes.h"
#include "tests/unit/datapath/packets.h"

static enum verdict
parse(struct bytes *bytes, struct packet *packet)
{
	return packet_parse(packet, bytes->data, bytes->len, bytes->len);
}

static void
packets_are_classified(void **state)
{
	static const struct {
		struct recipe recipe;
		enum verdict verdict;
	} cases[] = {
		{{IP_V4, .group = "224.0.1.0"}, VERDICT_FORWARD},
		{{IP_V4, .protocol = 113, .options = true}, VERDICT_FORWARD},
		{{IP_V4, .udp_port = 269}, VERDICT_FORWARD},
		{{IP_V4, .group = "224.0.0.255"}, DROP_LINK_LOCAL},
		{{IP_V4, .group = "255.255.255.255"}, DROP_NOT_MULTICAST},
		{{IP_V4, .group = "224.0.0.109", .udp_port = 269}, VERDICT_CONTROL},
		{{IP_V4, .group = "224.0.0.109", .udp_port = 269, .fragment_offset = 8},
		 DROP_LINK_LOCAL},
		{{IP_V4, .protocol = IPPROTO_IGMP, .options = true}, VERDICT_CONTROL},
		{{IP_V6, .options = true, .more_fragments = true}, VERDICT_FORWARD},
		{{IP_V6, .protocol = IPPROTO_ICMPV6}, VERDICT_FORWARD},
		{{IP_V6, .protocol = IPPROTO_IGMP}, VERDICT_FORWARD},
		{{IP_V6, .group = "ff12::1"}, DROP_LINK_LOCAL},
		{{IP_V6, .group = "fd00::2"}, DROP_NOT_MULTICAST},
		{{IP_V6, .group = "239.1.2.3"}, DROP_MALFORMED},
		{{IP_V6, .group = "ff02::6d", .udp_port = 269}, VERDICT_CONTROL},
	};
	struct packet packet;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct bytes bytes = make_packet(cases[i].recipe);

		assert_int_equal(parse(&bytes, &packet), cases[i].verdict);
	}
}

static void
mld_is_control_even_to_a_routable_group(void **state)
{
	static const uint8_t types[] = {130, 131, 132, 143, 151, 153};
	struct bytes bytes =
		make_packet((struct recipe){IP_V6, .protocol = IPPROTO_ICMPV6, .options = true});
	struct packet packet;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		bytes.data[IPV6_HEADER_LEN + 8] = types[i];
		assert_int_equal(parse(&bytes, &packet), VERDICT_CONTROL);
	}
}

static void
broken_headers_are_refused(void **state)
{
	struct bytes bytes = make_packet((struct recipe){IP_V4, .options = true});
	struct packet packet;

	(void)state;
	bytes.data[IPV4_HEADER_LEN + 3] ^= 1;
	assert_int_equal(parse(&bytes, &packet), DROP_BAD_CHECKSUM);
	put_be16(bytes.data + IPV4_LENGTH, 23);
	mend_ipv4_checksum(&bytes);
	assert_int_equal(parse(&bytes, &packet), DROP_MALFORMED);

	bytes = make_packet((struct recipe){IP_V6, .options = true});
	bytes.data[IPV6_HEADER_LEN + 3] = 5; /* the option runs past its header */
	assert_int_equal(parse(&bytes, &packet), DROP_MALFORMED);
	bytes = make_packet((struct recipe){IP_V6, .options = true});
	bytes.data[IPV6_HEADER_LEN + 1] = 7; /* the header runs past the packet */
	assert_int_equal(parse(&bytes, &packet), DROP_MALFORMED);
}

static struct bytes
damaged_packet(void)
{
	uint64_t random = next_random();
	struct bytes bytes = make_packet((struct recipe){
		.family = random & 1,
		.len = 64,
		.tagged = (random & 3) == 3,
		.options = (random & 28) == 0,
		.id = (uint16_t)(random >> 8),
	});

	for (uint64_t i = next_random() % 3; i > 0; i--)
		bytes.data[next_random() % 52] =
			(uint8_t)(next_random() >> (next_random() % 8 + 56));
	if (bytes.data[0] == IPV4_PLAIN && (random & 96) != 0)
		mend_ipv4_checksum(&bytes);
	if (next_random() % 4 == 0)
		bytes.len = 1 + next_random() % 80;
	return bytes;
}

static bool
parse_plain(struct packet *packet, struct bytes *bytes)
{
	long len = (long)bytes->len;

	if (ipv4_is_plain(bytes->data, len))
		*packet = packet_plain_ipv4(bytes->data);
	else if (ipv6_is_plain(bytes->data, len, false))
		*packet = packet_plain_ipv6(bytes->data, false);
	else if (ipv6_is_plain(bytes->data, len, true))
		*packet = packet_plain_ipv6(bytes->data, true);
	else
		return false;
	return true;
}

/* The full parser gets a buffer of the exact size, for the sanitizers. */
static void
the_quick_parsers_agree_with_the_full_one(void **state)
{
	unsigned int plain = 0;

	(void)state;
	for (int i = 0; i < 100000; i++) {
		struct bytes bytes = damaged_packet();
		uint8_t *exact = memcpy(malloc(bytes.len), bytes.data, bytes.len);
		struct packet full;
		struct packet quick;
		enum verdict verdict = packet_parse(&full, exact, bytes.len, bytes.len);

		if (verdict == VERDICT_FORWARD)
			assert_in_range(full.header_len + 0U, ipv6_tag_len(&full), full.len);
		if (parse_plain(&quick, &bytes)) {
			assert_int_equal(verdict, VERDICT_FORWARD);
			assert_memory_equal(&quick.len, &full.len,
					    offsetof(struct packet, flags) + 1 -
						    offsetof(struct packet, len));
			plain++;
		}
		free(exact);
	}
	assert_in_range(plain, 10000, 90000);
}

static void
the_updated_checksum_equals_a_fresh_one(void **state)
{
	struct bytes bytes = make_packet((struct recipe){.id = 1});

	(void)state;
	for (uint32_t i = 0; i < 4 * 65536; i++) {
		uint8_t ttl = (uint8_t)next_random();
		uint16_t updated;

		ipv4_rewrite(bytes.data, ttl, htobe16((uint16_t)i));
		updated = get_be16(bytes.data + IPV4_CHECKSUM);
		mend_ipv4_checksum(&bytes);
		assert_int_equal(updated, get_be16(bytes.data + IPV4_CHECKSUM));
		assert_int_equal(bytes.data[IPV4_TTL], ttl);
		assert_int_equal(get_be16(bytes.data + IPV4_ID), (uint16_t)i);
	}
}

static void
a_tag_comes_out_as_it_went_in(void **state)
{
	static const uint8_t alone[] = {IPPROTO_UDP, 0, 8, 4, 0, 0xb2, 0xc3, 0xd4};
	static const uint8_t joined[] = {IPPROTO_UDP, 2, 8, 4, 0, 0xb2, 0xc3, 0xd4, 1, 0, 5, 2};
	static const uint8_t own[] = {IPPROTO_UDP, 1, 5, 2, 0, 0, IPV6_PADN, 8};

	(void)state;
	for (int options = 0; options < 2; options++) {
		struct bytes sent = make_packet((struct recipe){IP_V6, .options = options});
		struct bytes bytes = {.len = sent.len + TAG_LEN};
		struct packet packet;

		/* Two units long: a length of 0 would come back by chance, from the padding. */
		if (options)
			memcpy(sent.data + IPV6_HEADER_LEN, own, sizeof(own));
		memcpy(bytes.data + TAG_LEN, sent.data, sent.len);
		ipv6_add_tag(bytes.data + TAG_LEN, 0xa1b2c3d4);
		assert_memory_equal(bytes.data + IPV6_HEADER_LEN, options ? joined : alone,
				    options ? sizeof(joined) : sizeof(alone));
		assert_int_equal(parse(&bytes, &packet), VERDICT_FORWARD);
		assert_int_equal(packet.len, bytes.len);
		assert_int_equal(dpd_number(&packet), 0xb2c3d4);
		assert_int_equal(ipv6_tag_len(&packet), TAG_LEN);
		ipv6_remove_tag(bytes.data, TAG_LEN);
		assert_memory_equal(bytes.data + TAG_LEN, sent.data, sent.len);
	}
}

static void
a_foreign_tag_is_removed_only_with_its_whole_header(void **state)
{
	/* With an IPv4 tagger and a 16-bit number. */
	static const uint8_t header[] = {IPPROTO_UDP, 1,    8,	  7, 0x23, 10, 0, 0,
					 1,	      0x12, 0x34, 1, 3,	   0,  0, 0};
	struct bytes bytes = make_packet((struct recipe){IP_V6, .options = true});
	struct packet packet;

	(void)state;
	memcpy(bytes.data + IPV6_HEADER_LEN, header, sizeof(header));
	assert_int_equal(parse(&bytes, &packet), VERDICT_FORWARD);
	assert_int_equal((uint16_t)dpd_number(&packet), 0x1234);
	assert_int_equal(ipv6_tag_len(&packet), sizeof(header));
	bytes.data[IPV6_HEADER_LEN + 11] = 0x1e; /* some other option in place of the padding */
	assert_int_equal(ipv6_tag_len(&packet), 0);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(packets_are_classified),
		cmocka_unit_test(mld_is_control_even_to_a_routable_group),
		cmocka_unit_test(broken_headers_are_refused),
		cmocka_unit_test(the_quick_parsers_agree_with_the_full_one),
		cmocka_unit_test(the_updated_checksum_equals_a_fresh_one),
		cmocka_unit_test(a_tag_comes_out_as_it_went_in),
		cmocka_unit_test(a_foreign_tag_is_removed_only_with_its_whole_header),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
