/* SPDX-License-Identifier: BSD-3-Clause */

#include <net/ethernet.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <netinet/udp.h>
#include <stdlib.h>

#include "app/odmrpd/port/af_packet/offload.h"
#include "lib/packet/bytes.h"
#include "lib/packet/checksum.h"
#include "lib/packet/datagram.h"
#include "tests/unit/unit.h"

#define MAX_PAYLOAD 5000
#define IPV4_ID_AT (ETHER_HDR_LEN + 4)

/* A frame as a local sender leaves it. */
struct sample {
	uint8_t payload[MAX_PAYLOAD];
	uint8_t frame[ETHER_HDR_LEN + DATAGRAM_MAX_HEADERS + MAX_PAYLOAD];
	uint32_t len;
	struct virtio_net_hdr request;
};

static void
build(struct sample *sample, enum ip_family family, bool options, size_t len, uint16_t segment)
{
	struct datagram datagram = {
		.src = addr_of(family == IP_V4 ? "10.0.0.1" : "fd00::1"),
		.dst = addr_of(family == IP_V4 ? "239.1.2.3" : "ff05::123"),
		.protocol = IPPROTO_UDP,
		.ttl = 8,
		.router_alert = options,
		.src_port = 4000,
		.dst_port = 5000,
		.payload = sample->payload,
		.len = len,
	};
	size_t udp_at = ETHER_HDR_LEN + datagram_header_len(&datagram) - sizeof(struct udphdr);
	uint32_t pseudo = checksum_pseudo(&datagram.src, &datagram.dst, IPPROTO_UDP,
					  len + sizeof(struct udphdr));

	for (size_t i = 0; i < len; i++)
		sample->payload[i] = (uint8_t)(i * 7 + i / 251);
	memset(sample->frame, 0, ETHER_HDR_LEN);
	put_be16(sample->frame + ETHER_HDR_LEN - ETHER_TYPE_LEN,
		 family == IP_V4 ? ETHERTYPE_IP : ETHERTYPE_IPV6);
	sample->len = ETHER_HDR_LEN + datagram_write(&datagram, sample->frame + ETHER_HDR_LEN,
						     sizeof(sample->frame) - ETHER_HDR_LEN);
	sample->request = (struct virtio_net_hdr){
		.flags = VIRTIO_NET_HDR_F_NEEDS_CSUM,
		.gso_type = segment != 0 ? VIRTIO_NET_HDR_GSO_UDP_L4 : VIRTIO_NET_HDR_GSO_NONE,
		.gso_size = segment,
		.csum_start = (uint16_t)udp_at,
		.csum_offset = offsetof(struct udphdr, check),
	};
	put_be16(sample->frame + udp_at + sample->request.csum_offset, (uint16_t)pseudo);
}

static void
assert_yields_its_datagrams(enum ip_family family, bool options, size_t total, uint16_t segment)
{
	struct sample sample;
	struct offload offload;
	uint16_t id;

	build(&sample, family, options, total, segment);
	id = get_be16(sample.frame + IPV4_ID_AT);
	assert_true(offload_begin(&offload, sample.frame, sample.len, &sample.request));
	for (size_t done = 0; done < total; id++) {
		size_t expected = segment != 0 && segment < total - done ? segment : total - done;
		struct datagram datagram;
		const uint8_t *frame;
		uint32_t len;

		assert_int_not_equal(offload.len, 0);
		frame = offload_next(&offload, &len);
		assert_int_equal(
			datagram_read(&datagram, frame + ETHER_HDR_LEN, len - ETHER_HDR_LEN), 0);
		assert_int_equal(datagram.len, expected);
		assert_ptr_equal(datagram.payload + expected, frame + len);
		assert_memory_equal(datagram.payload, sample.payload + done, expected);
		if (family == IP_V4)
			assert_int_equal(get_be16(frame + IPV4_ID_AT), id);
		done += expected;
	}
	assert_int_equal(offload.len, 0);
}

static void
frames_come_out_as_a_nic_would_send_them(void **state)
{
	static const uint16_t segments[] = {0, 1, 7, 100, 1000, 1399, MAX_PAYLOAD};
	static const size_t totals[] = {1, 100, 101, 2798, MAX_PAYLOAD};

	(void)state;
	for (size_t s = 0; s < sizeof(segments) / sizeof(*segments); s++) {
		for (size_t t = 0; t < sizeof(totals) / sizeof(*totals); t++) {
			assert_yields_its_datagrams(IP_V4, false, totals[t], segments[s]);
			assert_yields_its_datagrams(IP_V4, true, totals[t], segments[s]);
			assert_yields_its_datagrams(IP_V6, false, totals[t], segments[s]);
			assert_yields_its_datagrams(IP_V6, true, totals[t], segments[s]);
		}
	}
}

static void
assert_yields_its_segments(enum ip_family family)
{
	static const uint8_t flags[] = {0x80 | TH_ACK, TH_ACK, TH_ACK | TH_PUSH | TH_FIN};
	const size_t tcp_at = ETHER_HDR_LEN + (family == IP_V4 ? 20 : 40);
	const size_t header_len = 32;
	struct offload offload;
	struct sample sample;
	struct datagram ends;

	/* The TCP header takes the place of the UDP header and the start of its payload. */
	build(&sample, family, false, header_len - sizeof(struct udphdr) + 2501, 1000);
	datagram_read(&ends, sample.frame + ETHER_HDR_LEN, sample.len - ETHER_HDR_LEN);
	sample.frame[ETHER_HDR_LEN + (family == IP_V4 ? 9 : 6)] = IPPROTO_TCP;
	put_be32(sample.frame + tcp_at + 4, UINT32_MAX - 1500);
	put_be16(sample.frame + tcp_at + 12, header_len << 10 | flags[0] | flags[2]);
	sample.request.gso_type =
		VIRTIO_NET_HDR_GSO_ECN |
		(family == IP_V4 ? VIRTIO_NET_HDR_GSO_TCPV4 : VIRTIO_NET_HDR_GSO_TCPV6);
	assert_true(offload_begin(&offload, sample.frame, sample.len, &sample.request));
	for (size_t i = 0; i < sizeof(flags); i++) {
		uint32_t len;
		const uint8_t *tcp = offload_next(&offload, &len) + tcp_at;

		len -= tcp_at;
		assert_int_equal(len, header_len + (i < 2 ? 1000 : 501));
		assert_int_equal(get_be32(tcp + 4), (uint32_t)(UINT32_MAX - 1500 + i * 1000));
		assert_int_equal(tcp[13], flags[i]);
		assert_memory_equal(tcp + header_len,
				    sample.payload + header_len - sizeof(struct udphdr) + i * 1000,
				    len - header_len);
		assert_int_equal(
			checksum_finish(checksum_add(
				checksum_pseudo(&ends.src, &ends.dst, IPPROTO_TCP, len), tcp, len)),
			0);
	}
	assert_int_equal(offload.len, 0);
}

static void
tcp_super_frames_become_segments(void **state)
{
	(void)state;
	assert_yields_its_segments(IP_V4);
	assert_yields_its_segments(IP_V6);
}

static void
a_checksum_of_zero_is_sent_as_all_ones(void **state)
{
	uint8_t frame[] = {0x12, 0x34, 0xed, 0xcb};
	struct virtio_net_hdr request = {.flags = VIRTIO_NET_HDR_F_NEEDS_CSUM, .csum_offset = 2};
	struct offload offload;

	(void)state;
	assert_true(offload_begin(&offload, frame, sizeof(frame), &request));
	assert_int_equal(get_be16(frame + 2), 0xffff);
}

static void
assert_refused(struct sample *sample)
{
	/* A copy of the exact size, so that a sanitizer sees any access past its end. */
	uint8_t *frame = malloc(sample->len);
	struct offload offload;

	assert_non_null(frame);
	memcpy(frame, sample->frame, sample->len);
	assert_false(offload_begin(&offload, frame, sample->len, &sample->request));
	assert_int_equal(offload.len, 0);
	free(frame);
}

static void
requests_that_do_not_fit_the_frame_are_refused(void **state)
{
	struct sample sample;

	(void)state;
	build(&sample, IP_V4, false, 100, 0);
	sample.request.csum_start = (uint16_t)(sample.len - sample.request.csum_offset - 1);
	assert_refused(&sample);

	build(&sample, IP_V4, false, 100, 10);
	sample.request.gso_type = VIRTIO_NET_HDR_GSO_TCPV4;
	assert_refused(&sample);

	build(&sample, IP_V4, false, 100, 10);
	sample.request.gso_size = 0;
	assert_refused(&sample);

	build(&sample, IP_V4, false, 100, 10);
	sample.request.csum_start += 50; /* a tunnel */
	assert_refused(&sample);

	for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++) {
		build(&sample, family, true, 100, 10);
		for (sample.len -= 100; sample.len > 0; sample.len--)
			assert_refused(&sample);
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(frames_come_out_as_a_nic_would_send_them),
		cmocka_unit_test(tcp_super_frames_become_segments),
		cmocka_unit_test(a_checksum_of_zero_is_sent_as_all_ones),
		cmocka_unit_test(requests_that_do_not_fit_the_frame_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
