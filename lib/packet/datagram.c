/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/packet/datagram.h"

#include <errno.h>
#include <netinet/in.h>

#include "lib/packet/bytes.h"
#include "lib/packet/checksum.h"

#define IPV4_LEN 20
#define IPV6_LEN 40
#define UDP_LEN 8
#define ICMP_MIN_LEN 4
#define IPV4_DF 0x4000
#define IPV4_FRAGMENT_MASK 0x3fff
#define IPV4_OPTION_END 0
#define IPV4_OPTION_NOP 1
#define IPV6_OPTION_PAD1 0
#define IPV6_OPTION_ROUTER_ALERT 5
#define CLASS_NETWORK_CONTROL 0xc0 /* DSCP CS6, which radios and switches queue first */

static const uint8_t ipv4_alert[] = {148, 4, 0, 0};
/* A whole hop-by-hop header; its first byte becomes the next header. */
static const uint8_t ipv6_alert[] = {0, 0, IPV6_OPTION_ROUTER_ALERT, 2, 0, 0, 1, 0};

static uint16_t
transport_checksum(const struct datagram *datagram, const uint8_t *transport, size_t len)
{
	uint32_t sum = 0;

	if (datagram->protocol == IPPROTO_UDP || datagram->protocol == IPPROTO_ICMPV6)
		sum = checksum_pseudo(&datagram->src, &datagram->dst, datagram->protocol, len);
	return checksum_finish(checksum_add(sum, transport, len));
}

static bool
ipv4_has_alert(const uint8_t *options, size_t len)
{
	size_t at = 0;

	while (at + 1 < len && options[at] != IPV4_OPTION_END) {
		if (options[at] == ipv4_alert[0])
			return true;
		if (options[at] != IPV4_OPTION_NOP && options[at + 1] < 2)
			break;
		at += options[at] == IPV4_OPTION_NOP ? 1 : options[at + 1];
	}
	return false;
}

static bool
ipv6_has_alert(const uint8_t *options, size_t len)
{
	size_t at = 0;

	while (at + 1 < len) {
		if (options[at] == IPV6_OPTION_ROUTER_ALERT)
			return true;
		at += options[at] == IPV6_OPTION_PAD1 ? 1 : 2U + options[at + 1];
	}
	return false;
}

static int
read_ipv4(struct datagram *datagram, const uint8_t *packet, size_t len)
{
	size_t header_len = (size_t)(packet[0] & 0x0f) * 4;
	size_t total = get_be16(packet + 2);

	if (header_len < IPV4_LEN || total < header_len || total > len ||
	    (get_be16(packet + 6) & IPV4_FRAGMENT_MASK) != 0)
		return -EINVAL;
	if (checksum_finish(checksum_add(0, packet, header_len)) != 0)
		return -EBADMSG;
	*datagram = (struct datagram){
		.src = ip_addr_from_wire(IP_V4, packet + 12),
		.dst = ip_addr_from_wire(IP_V4, packet + 16),
		.protocol = packet[9],
		.ttl = packet[8],
		.router_alert = ipv4_has_alert(packet + IPV4_LEN, header_len - IPV4_LEN),
		.payload = packet + header_len,
		.len = total - header_len,
	};
	return 0;
}

static int
read_ipv6(struct datagram *datagram, const uint8_t *packet, size_t len)
{
	if (len < IPV6_LEN || get_be16(packet + 4) > len - IPV6_LEN)
		return -EINVAL;
	*datagram = (struct datagram){
		.src = ip_addr_from_wire(IP_V6, packet + 8),
		.dst = ip_addr_from_wire(IP_V6, packet + 24),
		.protocol = packet[6],
		.ttl = packet[7],
		.payload = packet + IPV6_LEN,
		.len = get_be16(packet + 4),
	};
	if (ip_addr_family(&datagram->src) != IP_V6 || ip_addr_family(&datagram->dst) != IP_V6)
		return -EINVAL;

	while (datagram->protocol == IPPROTO_HOPOPTS || datagram->protocol == IPPROTO_DSTOPTS) {
		const uint8_t *header = datagram->payload;
		size_t header_len = datagram->len < 2 ? SIZE_MAX : ((size_t)header[1] + 1) * 8;

		if (header_len > datagram->len)
			return -EINVAL;
		if (datagram->protocol == IPPROTO_HOPOPTS)
			datagram->router_alert = ipv6_has_alert(header + 2, header_len - 2);
		datagram->protocol = header[0];
		datagram->payload += header_len;
		datagram->len -= header_len;
	}
	return datagram->protocol == IPPROTO_FRAGMENT ? -EINVAL : 0;
}

static int
read_udp(struct datagram *datagram)
{
	const uint8_t *udp = datagram->payload;
	size_t len = datagram->len < UDP_LEN ? 0 : get_be16(udp + 4);
	bool unchecked;

	if (len < UDP_LEN || len > datagram->len)
		return -EINVAL;
	unchecked = get_be16(udp + 6) == 0 && ip_addr_family(&datagram->dst) == IP_V4;
	if (!unchecked && transport_checksum(datagram, udp, len) != 0)
		return -EBADMSG;
	datagram->src_port = get_be16(udp);
	datagram->dst_port = get_be16(udp + 2);
	datagram->payload = udp + UDP_LEN;
	datagram->len = len - UDP_LEN;
	return 0;
}

static int
read_transport(struct datagram *datagram)
{
	uint8_t protocol = datagram->protocol;

	if (protocol == IPPROTO_UDP)
		return read_udp(datagram);
	if (ip_addr_family(&datagram->dst) == IP_V4
		    ? protocol != IPPROTO_IGMP && protocol != IPPROTO_ICMP
		    : protocol != IPPROTO_ICMPV6)
		return -EPROTONOSUPPORT;
	if (datagram->len < ICMP_MIN_LEN)
		return -EINVAL;
	return transport_checksum(datagram, datagram->payload, datagram->len) == 0 ? 0 : -EBADMSG;
}

int
datagram_read(struct datagram *datagram, const uint8_t *packet, size_t len)
{
	int ret = -EINVAL;

	if (len >= IPV4_LEN && packet[0] >> 4 == 4)
		ret = read_ipv4(datagram, packet, len);
	else if (len >= IPV4_LEN && packet[0] >> 4 == 6)
		ret = read_ipv6(datagram, packet, len);
	return ret < 0 ? ret : read_transport(datagram);
}

static size_t
ip_header_len(const struct datagram *datagram)
{
	if (ip_addr_family(&datagram->dst) == IP_V4)
		return IPV4_LEN + (datagram->router_alert ? sizeof(ipv4_alert) : 0);
	return IPV6_LEN + (datagram->router_alert ? sizeof(ipv6_alert) : 0);
}

size_t
datagram_header_len(const struct datagram *datagram)
{
	return ip_header_len(datagram) + (datagram->protocol == IPPROTO_UDP ? UDP_LEN : 0);
}

static void
write_ipv4(const struct datagram *datagram, uint8_t *packet, size_t total)
{
	size_t header_len = ip_header_len(datagram);

	packet[0] = (uint8_t)(0x40 | header_len / 4);
	packet[1] = CLASS_NETWORK_CONTROL;
	put_be16(packet + 2, (uint16_t)total);
	put_be16(packet + 6, IPV4_DF); /* which makes an ID of 0 legal (RFC 6864) */
	packet[8] = datagram->ttl;
	packet[9] = datagram->protocol;
	memcpy(packet + 12, datagram->src.bytes + IP_V4_OFFSET, 4);
	memcpy(packet + 16, datagram->dst.bytes + IP_V4_OFFSET, 4);
	if (datagram->router_alert)
		memcpy(packet + IPV4_LEN, ipv4_alert, sizeof(ipv4_alert));
	put_be16(packet + 10, checksum_finish(checksum_add(0, packet, header_len)));
}

static void
write_ipv6(const struct datagram *datagram, uint8_t *packet, size_t total)
{
	put_be16(packet, 0x6000 | CLASS_NETWORK_CONTROL << 4);
	put_be16(packet + 4, (uint16_t)(total - IPV6_LEN));
	packet[6] = datagram->router_alert ? IPPROTO_HOPOPTS : datagram->protocol;
	packet[7] = datagram->ttl;
	memcpy(packet + 8, datagram->src.bytes, 16);
	memcpy(packet + 24, datagram->dst.bytes, 16);
	if (datagram->router_alert) {
		memcpy(packet + IPV6_LEN, ipv6_alert, sizeof(ipv6_alert));
		packet[IPV6_LEN] = datagram->protocol;
	}
}

static void
write_transport(const struct datagram *datagram, uint8_t *transport, size_t len)
{
	uint16_t checksum;

	if (datagram->protocol != IPPROTO_UDP) {
		put_be16(transport + 2, 0);
		put_be16(transport + 2, transport_checksum(datagram, transport, len));
		return;
	}
	put_be16(transport, datagram->src_port);
	put_be16(transport + 2, datagram->dst_port);
	put_be16(transport + 4, (uint16_t)len);
	checksum = transport_checksum(datagram, transport, len);
	put_be16(transport + 6, checksum != 0 ? checksum : 0xffff);
}

int
datagram_write(const struct datagram *datagram, uint8_t *packet, size_t size)
{
	size_t ip_len = ip_header_len(datagram);
	size_t header_len = datagram_header_len(datagram);
	size_t total = header_len + datagram->len;

	if (total > size || total > UINT16_MAX)
		return -ENOBUFS;
	memset(packet, 0, header_len);
	memcpy(packet + header_len, datagram->payload, datagram->len);
	if (ip_addr_family(&datagram->dst) == IP_V4)
		write_ipv4(datagram, packet, total);
	else
		write_ipv6(datagram, packet, total);
	write_transport(datagram, packet + ip_len, total - ip_len);
	return (int)total;
}
