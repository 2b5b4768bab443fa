/* SPDX-License-Identifier: BSD-3-Clause */

#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>

#include "lib/packet/datagram.h"
#include "tests/unit/unit.h"

/* Both as Scapy builds them. */
static const uint8_t udp4[] = {
	0x45, 0xc0, 0x00, 0x1f, 0x00, 0x00, 0x40, 0x00, 0x01, 0x11, 0xd6,
	0x9f, 0xc0, 0x00, 0x02, 0x01, 0xe0, 0x00, 0x00, 0x6d, 0x01, 0x0d,
	0x01, 0x0d, 0x00, 0x0b, 0x87, 0xea, 0x6f, 0x64, 0x64,
};
static const uint8_t icmp6_with_alert[] = {
	0x6c, 0x00, 0x00, 0x00, 0x00, 0x0e, 0x00, 0x01, 0xfe, 0x80, 0x00, 0x00, 0x00, 0x00,
	0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x01, 0xff, 0x02, 0x00, 0x00,
	0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x01, 0x3a, 0x00,
	0x05, 0x02, 0x00, 0x00, 0x01, 0x00, 0x82, 0x00, 0x7f, 0x37, 0x01, 0x02,
};

static void
assert_round_trip(const uint8_t *packet, size_t len, struct datagram *datagram)
{
	uint8_t written[128];

	assert_int_equal(datagram_read(datagram, packet, len), 0);
	assert_int_equal(datagram_write(datagram, written, sizeof(written)), len);
	assert_memory_equal(written, packet, len);
	assert_int_equal(datagram_write(datagram, written, len - 1), -ENOBUFS);
}

static void
udp_is_read_and_written(void **state)
{
	struct datagram datagram;

	(void)state;
	assert_round_trip(udp4, sizeof(udp4), &datagram);
	assert_string_equal(ip_addr_text(&datagram.src).s, "192.0.2.1");
	assert_int_equal(datagram.dst_port, 269);
	assert_int_equal(datagram.len, 3);
	assert_memory_equal(datagram.payload, "odd", 3);
}

static void
router_alert_is_read_and_written(void **state)
{
	struct datagram datagram;

	(void)state;
	assert_round_trip(icmp6_with_alert, sizeof(icmp6_with_alert), &datagram);
	assert_true(datagram.router_alert);
	assert_int_equal(datagram.protocol, IPPROTO_ICMPV6);
	assert_int_equal(datagram.len, 6);
}

/* On the heap, so that a sanitizer sees a read past the end. */
static void
assert_truncations_fail(const uint8_t *packet, size_t whole)
{
	struct datagram datagram;

	for (size_t len = 1; len < whole; len++) {
		uint8_t *cut = malloc(len);

		assert_non_null(cut);
		memcpy(cut, packet, len);
		assert_int_equal(datagram_read(&datagram, cut, len), -EINVAL);
		free(cut);
	}
}

static void
truncated_packets_are_malformed(void **state)
{
	(void)state;
	assert_truncations_fail(udp4, sizeof(udp4));
	assert_truncations_fail(icmp6_with_alert, sizeof(icmp6_with_alert));
}

static void
checksums_are_checked_and_padding_is_not(void **state)
{
	uint8_t packet[sizeof(udp4) + 10] = {[sizeof(udp4)] = 0x55};
	struct datagram datagram;

	(void)state;
	memcpy(packet, udp4, sizeof(udp4));
	assert_int_equal(datagram_read(&datagram, packet, sizeof(packet)), 0);
	packet[sizeof(udp4) - 1] ^= 1;
	assert_int_equal(datagram_read(&datagram, packet, sizeof(packet)), -EBADMSG);
	memset(packet + 26, 0, 2); /* no UDP checksum */
	assert_int_equal(datagram_read(&datagram, packet, sizeof(packet)), 0);
	packet[8] ^= 1; /* the TTL */
	assert_int_equal(datagram_read(&datagram, packet, sizeof(packet)), -EBADMSG);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(udp_is_read_and_written),
		cmocka_unit_test(router_alert_is_read_and_written),
		cmocka_unit_test(truncated_packets_are_malformed),
		cmocka_unit_test(checksums_are_checked_and_padding_is_not),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
