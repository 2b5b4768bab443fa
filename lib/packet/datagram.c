/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/packet/datagram.h"

#include <errno.h>
#include <netinet/in.h>

#include "lib/packet/checksum.h"
#include "lib/packet/layout.h"

#define ICMP_MIN_LEN 4
#define ICMP_CHECKSUM 2
#define IPV4_OPTION_END 0
#define IPV4_OPTION_NOP 1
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
		at += options[at] == IPV6_PAD1 ? 1 : 2U + options[at + 1];
	}
	return false;
}

static int
read_ipv4(struct datagram *datagram, const uint8_t *packet, size_t len)
{
	size_t header_len = (size_t)(packet[0] & 0x0f) * 4;
	size_t total = get_be16(packet + IPV4_LENGTH);

	if (header_len < IPV4_HEADER_LEN || total < header_len || total > len ||
	    (get_be16(packet + IPV4_FRAGMENT) & (IPV4_MORE | IPV4_OFFSET_MASK)) != 0)
		return -EINVAL;
	if (checksum_finish(checksum_add(0, packet, header_len)) != 0)
		return -EBADMSG;
	*datagram = (struct datagram){
		.src = ip_addr_from_wire(IP_V4, packet + IPV4_SRC),
		.dst = ip_addr_from_wire(IP_V4, packet + IPV4_DST),
		.protocol = packet[IPV4_PROTOCOL],
		.ttl = packet[IPV4_TTL],
		.router_alert =
			ipv4_has_alert(packet + IPV4_HEADER_LEN, header_len - IPV4_HEADER_LEN),
		.payload = packet + header_len,
		.len = total - header_len,
	};
	return 0;
}

static int
read_ipv6(struct datagram *datagram, const uint8_t *packet, size_t len)
{
	if (len < IPV6_HEADER_LEN || get_be16(packet + IPV6_LENGTH) > len - IPV6_HEADER_LEN)
		return -EINVAL;
	*datagram = (struct datagram){
		.src = ip_addr_from_wire(IP_V6, packet + IPV6_SRC),
		.dst = ip_addr_from_wire(IP_V6, packet + IPV6_DST),
		.protocol = packet[IPV6_NEXT],
		.ttl = packet[IPV6_HOP_LIMIT],
		.payload = packet + IPV6_HEADER_LEN,
		.len = get_be16(packet + IPV6_LENGTH),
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
	size_t len = datagram->len < UDP_HEADER_LEN ? 0 : get_be16(udp + UDP_LENGTH);
	bool unchecked;

	if (len < UDP_HEADER_LEN || len > datagram->len)
		return -EINVAL;
	unchecked = get_be16(udp + UDP_CHECKSUM) == 0 && ip_addr_family(&datagram->dst) == IP_V4;
	if (!unchecked && transport_checksum(datagram, udp, len) != 0)
		return -EBADMSG;
	datagram->src_port = get_be16(udp + UDP_SRC_PORT);
	datagram->dst_port = get_be16(udp + UDP_DST_PORT);
	datagram->payload = udp + UDP_HEADER_LEN;
	datagram->len = len - UDP_HEADER_LEN;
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

	if (len >= IPV4_HEADER_LEN && packet[0] >> 4 == 4)
		ret = read_ipv4(datagram, packet, len);
	else if (len >= IPV4_HEADER_LEN && packet[0] >> 4 == 6)
		ret = read_ipv6(datagram, packet, len);
	return ret < 0 ? ret : read_transport(datagram);
}

static size_t
ip_header_len(const struct datagram *datagram)
{
	if (ip_addr_family(&datagram->dst) == IP_V4)
		return IPV4_HEADER_LEN + (datagram->router_alert ? sizeof(ipv4_alert) : 0);
	return IPV6_HEADER_LEN + (datagram->router_alert ? sizeof(ipv6_alert) : 0);
}

size_t
datagram_header_len(const struct datagram *datagram)
{
	return ip_header_len(datagram) + (datagram->protocol == IPPROTO_UDP ? UDP_HEADER_LEN : 0);
}

static void
write_ipv4(const struct datagram *datagram, uint8_t *packet, size_t total)
{
	size_t header_len = ip_header_len(datagram);

	packet[0] = (uint8_t)(0x40 | header_len / 4);
	packet[1] = CLASS_NETWORK_CONTROL;
	put_be16(packet + IPV4_LENGTH, (uint16_t)total);
	/* DF makes an ID of 0 legal (RFC 6864). */
	put_be16(packet + IPV4_FRAGMENT, IPV4_DONT_FRAGMENT);
	packet[IPV4_TTL] = datagram->ttl;
	packet[IPV4_PROTOCOL] = datagram->protocol;
	memcpy(packet + IPV4_SRC, datagram->src.bytes + IP_V4_OFFSET, 4);
	memcpy(packet + IPV4_DST, datagram->dst.bytes + IP_V4_OFFSET, 4);
	if (datagram->router_alert)
		memcpy(packet + IPV4_HEADER_LEN, ipv4_alert, sizeof(ipv4_alert));
	put_be16(packet + IPV4_CHECKSUM, checksum_finish(checksum_add(0, packet, header_len)));
}

static void
write_ipv6(const struct datagram *datagram, uint8_t *packet, size_t total)
{
	put_be16(packet, 0x6000 | CLASS_NETWORK_CONTROL << 4);
	put_be16(packet + IPV6_LENGTH, (uint16_t)(total - IPV6_HEADER_LEN));
	packet[IPV6_NEXT] = datagram->router_alert ? IPPROTO_HOPOPTS : datagram->protocol;
	packet[IPV6_HOP_LIMIT] = datagram->ttl;
	memcpy(packet + IPV6_SRC, datagram->src.bytes, 16);
	memcpy(packet + IPV6_DST, datagram->dst.bytes, 16);
	if (datagram->router_alert) {
		memcpy(packet + IPV6_HEADER_LEN, ipv6_alert, sizeof(ipv6_alert));
		packet[IPV6_HEADER_LEN] = datagram->protocol;
	}
}

static void
write_transport(const struct datagram *datagram, uint8_t *transport, size_t len)
{
	uint16_t checksum;

	if (datagram->protocol != IPPROTO_UDP) {
		put_be16(transport + ICMP_CHECKSUM, 0);
		put_be16(transport + ICMP_CHECKSUM, transport_checksum(datagram, transport, len));
		return;
	}
	put_be16(transport + UDP_SRC_PORT, datagram->src_port);
	put_be16(transport + UDP_DST_PORT, datagram->dst_port);
	put_be16(transport + UDP_LENGTH, (uint16_t)len);
	checksum = transport_checksum(datagram, transport, len);
	put_be16(transport + UDP_CHECKSUM, checksum != 0 ? checksum : 0xffff);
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
