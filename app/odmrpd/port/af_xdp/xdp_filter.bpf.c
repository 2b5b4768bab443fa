/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The XDP program: multicast that can be forwarded goes to our socket, and all else to the
 * kernel. IGMP, MLD and ODMRP have a TTL of 1, so they pass, to be shared by a packet socket.
 */

#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/ip.h>
#include <linux/ipv6.h>

#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#include "app/odmrpd/port/af_xdp/xdp_filter.h"

#define VLAN_TAG_LEN 4
#define IPV6_SCOPE_LINK 2

/* net_af_xdp looks for this name. */
struct {
	__uint(type, BPF_MAP_TYPE_XSKMAP);
	__uint(max_entries, XDP_FILTER_QUEUES);
	__uint(key_size, sizeof(__u32));
	__uint(value_size, sizeof(__u32));
} xsks_map SEC(".maps");

static __always_inline int
routable_ipv4(const struct iphdr *ip, const void *end)
{
	__u32 group;

	if ((const void *)(ip + 1) > end)
		return 0;
	group = bpf_ntohl(ip->daddr);
	return ip->ttl > 1 && group >> 28 == 0xe && group >> 8 != 0xe00000;
}

static __always_inline int
routable_ipv6(const struct ipv6hdr *ip, const void *end)
{
	if ((const void *)(ip + 1) > end)
		return 0;
	return ip->hop_limit > 1 && ip->daddr.in6_u.u6_addr8[0] == 0xff &&
	       (ip->daddr.in6_u.u6_addr8[1] & 0xf) > IPV6_SCOPE_LINK;
}

static __always_inline int
routable(const char *frame, const char *end)
{
	const __be16 *type = (const void *)(frame + ETH_HLEN - sizeof(*type));

	if (frame + ETH_HLEN + VLAN_TAG_LEN > end || (frame[0] & 1) == 0)
		return 0;
	if (*type == bpf_htons(ETH_P_8021Q))
		type += VLAN_TAG_LEN / sizeof(*type);
	/* Without this barrier clang adds a variable to the pointer, which needs CAP_PERFMON. */
	__asm__ volatile("" : "+r"(type));
	if (*type == bpf_htons(ETH_P_IP))
		return routable_ipv4((const void *)(type + 1), end);
	return *type == bpf_htons(ETH_P_IPV6) && routable_ipv6((const void *)(type + 1), end);
}

/* A queue with no socket, as after a crash, passes everything. */
SEC("xdp")
int
odmrpd_filter(struct xdp_md *context)
{
	/* NOLINTBEGIN(performance-no-int-to-ptr): the kernel's interface */
	const char *frame = (const char *)(long)context->data;
	const char *end = (const char *)(long)context->data_end;
	/* NOLINTEND(performance-no-int-to-ptr) */

	if (frame + XDP_FILTER_MAX_FRAME < end || !routable(frame, end))
		return XDP_PASS;
	return (int)bpf_redirect_map(&xsks_map, context->rx_queue_index, XDP_PASS);
}
