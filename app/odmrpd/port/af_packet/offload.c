/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/af_packet/offload.h"

#include <net/ethernet.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/tcp.h>
#include <netinet/udp.h>

#include "lib/packet/bytes.h"
#include "lib/packet/checksum.h"

#define TCP_DATA_OFFSET 12
#define TCP_CWR 0x80

/*
 * Completes a checksum whose field holds the pseudo-header's sum. A result of 0 is written as
 * 0xffff, because 0 means "no checksum" to UDP.
 */
static void
finish_checksum(uint8_t *start, uint32_t len, uint32_t field)
{
	uint16_t checksum = checksum_finish(checksum_add(0, start, len));

	put_be16(start + field, checksum != 0 ? checksum : 0xffff);
}

static bool
is_ipv4(const struct offload *offload)
{
	return offload->frame[ETHER_HDR_LEN] >> 4 == 4;
}

/* Finds the header after the IP header and its options. Returns false if the frame is not IP. */
static bool
find_transport(struct offload *offload)
{
	const uint8_t *ip = offload->frame + ETHER_HDR_LEN;
	uint32_t at;
	uint8_t protocol;

	if (offload->len < ETHER_HDR_LEN + sizeof(struct iphdr) + sizeof(struct udphdr))
		return false;
	switch (get_be16(ip - ETHER_TYPE_LEN)) {
	case ETHERTYPE_IP:
		at = (ip[0] & 0xfU) * 4;
		protocol = ip[offsetof(struct iphdr, protocol)];
		if (!is_ipv4(offload) || at < sizeof(struct iphdr))
			return false;
		break;
	case ETHERTYPE_IPV6:
		at = sizeof(struct ip6_hdr);
		protocol = ip[offsetof(struct ip6_hdr, ip6_nxt)];
		while ((protocol == IPPROTO_HOPOPTS || protocol == IPPROTO_DSTOPTS) &&
		       ETHER_HDR_LEN + at + 2 <= offload->len) {
			protocol = ip[at];
			at += (ip[at + 1] + 1U) * 8;
		}
		break;
	default:
		return false;
	}
	offload->transport_at = ETHER_HDR_LEN + at;
	offload->protocol = protocol;
	return true;
}

/* Finds the payload. Returns false if there is none, or the protocol does not match `gso_type`. */
static bool
find_payload(struct offload *offload, uint8_t gso_type)
{
	uint8_t tcp_type = is_ipv4(offload) ? VIRTIO_NET_HDR_GSO_TCPV4 : VIRTIO_NET_HDR_GSO_TCPV6;
	uint32_t len = sizeof(struct udphdr);

	if (offload->protocol == IPPROTO_TCP && (gso_type & ~VIRTIO_NET_HDR_GSO_ECN) == tcp_type &&
	    offload->transport_at + sizeof(struct tcphdr) <= offload->len) {
		const uint8_t *tcp = offload->frame + offload->transport_at;

		len = (tcp[TCP_DATA_OFFSET] >> 4) * 4U;
		offload->tcp_flags = tcp[offsetof(struct tcphdr, th_flags)];
		if (len < sizeof(struct tcphdr))
			return false;
	} else if (offload->protocol != IPPROTO_UDP || gso_type != VIRTIO_NET_HDR_GSO_UDP_L4) {
		return false;
	}
	offload->payload_at = offload->transport_at + len;
	return offload->payload_at < offload->len;
}

static bool
begin_split(struct offload *offload, const struct virtio_net_hdr *request)
{
	const uint8_t *ip = offload->frame + ETHER_HDR_LEN;

	if (request->gso_size == 0 || !find_transport(offload) ||
	    !find_payload(offload, request->gso_type))
		return false;
	/* A checksum that starts elsewhere means a tunnel, whose inner packet we cannot split. */
	if ((request->flags & VIRTIO_NET_HDR_F_NEEDS_CSUM) != 0 &&
	    request->csum_start != offload->transport_at)
		return false;
	offload->segment_len = request->gso_size;
	if (is_ipv4(offload))
		offload->pseudo_sum =
			checksum_add(offload->protocol, ip + offsetof(struct iphdr, saddr),
				     2 * sizeof(struct in_addr));
	else
		offload->pseudo_sum =
			checksum_add(offload->protocol, ip + offsetof(struct ip6_hdr, ip6_src),
				     2 * sizeof(struct in6_addr));
	return true;
}

static bool
begin_whole(struct offload *offload, const struct virtio_net_hdr *request)
{
	uint32_t start = request->csum_start;

	if ((request->flags & VIRTIO_NET_HDR_F_NEEDS_CSUM) == 0)
		return true;
	if (start + request->csum_offset + sizeof(uint16_t) > offload->len)
		return false;
	finish_checksum(offload->frame + start, offload->len - start, request->csum_offset);
	return true;
}

bool
offload_begin(struct offload *offload, uint8_t *frame, uint32_t len,
	      const struct virtio_net_hdr *request)
{
	*offload = (struct offload){.len = len};
	offload->frame = frame;
	if (request->gso_type == VIRTIO_NET_HDR_GSO_NONE ? begin_whole(offload, request)
							 : begin_split(offload, request))
		return true;
	offload->len = 0;
	return false;
}

static void
fit_ip_header(const struct offload *offload, uint32_t frame_len)
{
	uint8_t *ip = offload->frame + ETHER_HDR_LEN;
	uint32_t len = frame_len - ETHER_HDR_LEN;
	uint8_t *id = ip + offsetof(struct iphdr, id);
	uint8_t *checksum = ip + offsetof(struct iphdr, check);

	if (!is_ipv4(offload)) {
		put_be16(ip + offsetof(struct ip6_hdr, ip6_plen), len - sizeof(struct ip6_hdr));
		return;
	}
	put_be16(ip + offsetof(struct iphdr, tot_len), len);
	put_be16(id, get_be16(id) + (offload->started ? 1 : 0));
	put_be16(checksum, 0);
	put_be16(checksum,
		 checksum_finish(checksum_add(0, ip, offload->transport_at - ETHER_HDR_LEN)));
}

static void
fit_udp_header(const struct offload *offload, uint32_t frame_len)
{
	uint8_t *udp = offload->frame + offload->transport_at;
	uint32_t len = frame_len - offload->transport_at;

	put_be16(udp + offsetof(struct udphdr, len), len);
	put_be16(udp + offsetof(struct udphdr, check), ~checksum_finish(offload->pseudo_sum + len));
	finish_checksum(udp, len, offsetof(struct udphdr, check));
}

/* CWR belongs to the first segment, and FIN and PSH to the last. */
static void
fit_tcp_header(const struct offload *offload, uint32_t frame_len)
{
	uint8_t *tcp = offload->frame + offload->transport_at;
	uint8_t *seq = tcp + offsetof(struct tcphdr, th_seq);
	uint32_t len = frame_len - offload->transport_at;
	uint8_t flags = offload->tcp_flags;

	if (offload->started) {
		put_be32(seq, get_be32(seq) + offload->segment_len);
		flags &= ~TCP_CWR;
	}
	if (offload->len != 0)
		flags &= ~(TH_FIN | TH_PUSH);
	tcp[offsetof(struct tcphdr, th_flags)] = flags;
	put_be16(tcp + offsetof(struct tcphdr, th_sum),
		 ~checksum_finish(offload->pseudo_sum + len));
	finish_checksum(tcp, len, offsetof(struct tcphdr, th_sum));
}

/*
 * Makes the next segment in place, by copying the headers to just before its payload. They
 * overwrite the end of the previous segment, which the caller has finished with.
 */
static uint32_t
next_segment(struct offload *offload)
{
	uint32_t headers = offload->payload_at;
	uint32_t len = headers + offload->segment_len;

	if (offload->started) {
		memmove(offload->frame + offload->segment_len, offload->frame, headers);
		offload->frame += offload->segment_len;
	}
	if (len < offload->len) {
		offload->len -= offload->segment_len;
	} else {
		len = offload->len;
		offload->len = 0;
	}
	fit_ip_header(offload, len);
	if (offload->protocol == IPPROTO_TCP)
		fit_tcp_header(offload, len);
	else
		fit_udp_header(offload, len);
	offload->started = true;
	return len;
}

const uint8_t *
offload_next(struct offload *offload, uint32_t *len)
{
	if (offload->segment_len != 0) {
		*len = next_segment(offload);
	} else {
		*len = offload->len;
		offload->len = 0;
	}
	return offload->frame;
}
