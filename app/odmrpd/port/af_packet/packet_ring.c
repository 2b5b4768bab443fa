/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The ring is TPACKET_V2, because V3 holds frames back until a block fills or a timer fires. A
 * frame that is too long for its slot is also queued whole on the socket, so any MTU works.
 */

#include "app/odmrpd/port/af_packet/packet_ring.h"

#include <errno.h>
#include <net/ethernet.h>
#include <netinet/in.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <linux/filter.h>
#include <linux/if_packet.h>

#include "lib/packet/layout.h"

#define SLOT_SIZE 2048
#define SLOT_COUNT 2048
#define BLOCK_SIZE 65536
#define RING_SIZE ((size_t)SLOT_SIZE * SLOT_COUNT)
#define LONG_FRAME_QUEUE_BYTES (4 << 20)

/*
 * Takes multicast frames, and IP multicast in frames to our own or the broadcast address, as
 * access points send it. Linux has taken any VLAN tag out by now.
 */
static const struct sock_filter wanted[] = {
	BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_PKTTYPE),
	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, PACKET_MULTICAST, 9, 0),
	BPF_JUMP(BPF_JMP | BPF_JGT | BPF_K, PACKET_MULTICAST, 9, 0),
	BPF_STMT(BPF_LD | BPF_H | BPF_ABS, offsetof(struct ether_header, ether_type)),
	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ETHERTYPE_IP, 0, 3),
	BPF_STMT(BPF_LD | BPF_B | BPF_ABS, ETHER_HDR_LEN + 16), /* the IPv4 destination */
	BPF_STMT(BPF_ALU | BPF_AND | BPF_K, 0xf0),
	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 0xe0, 3, 4),
	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ETHERTYPE_IPV6, 0, 3),
	BPF_STMT(BPF_LD | BPF_B | BPF_ABS, ETHER_HDR_LEN + 24), /* the IPv6 destination */
	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 0xff, 0, 1),
	BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
	BPF_STMT(BPF_RET | BPF_K, 0),
};

/* The filter while unicast is routed: it takes all but the frames for other stations. */
static const struct sock_filter wanted_with_unicast[] = {
	BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_PKTTYPE),
	BPF_JUMP(BPF_JMP | BPF_JGT | BPF_K, PACKET_MULTICAST, 1, 0),
	BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
	BPF_STMT(BPF_RET | BPF_K, 0),
};

static bool
attach_filter(const struct packet_ring *ring)
{
	struct sock_fprog filter = {ARRAY_SIZE(wanted), (struct sock_filter *)wanted};

	if (ring->unicast)
		filter = (struct sock_fprog){ARRAY_SIZE(wanted_with_unicast),
					     (struct sock_filter *)wanted_with_unicast};
	return setsockopt(ring->fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter)) == 0;
}

/*
 * Whether to have the kernel describe each frame's offloads (PACKET_VNET_HDR). Before 6.2, Linux
 * cannot describe a UDP super-frame, and the attempt jams the ring until it is opened again. TCP
 * does not work without the descriptions, so for unicast we take that risk.
 */
static bool
asks_for_offloads(bool unicast)
{
	struct utsname system;

	return unicast || (uname(&system) == 0 && strverscmp(system.release, "6.2") >= 0);
}

static bool
set_option(int fd, int option, int value)
{
	return setsockopt(fd, SOL_PACKET, option, &value, sizeof(value)) == 0;
}

static bool
configure(const struct packet_ring *ring, int interface)
{
	struct packet_mreq all = {.mr_ifindex = interface, .mr_type = PACKET_MR_ALLMULTI};
	struct tpacket_req layout = {BLOCK_SIZE, RING_SIZE / BLOCK_SIZE, SLOT_SIZE, SLOT_COUNT};
	int bytes = LONG_FRAME_QUEUE_BYTES;
	int fd = ring->fd;

	/* Only the machine's root may exceed net.core.rmem_max. */
	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &bytes, sizeof(bytes)) < 0)
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &bytes, sizeof(bytes));
	return set_option(fd, PACKET_VERSION, TPACKET_V2) &&
	       set_option(fd, PACKET_VNET_HDR, ring->offloads_known) &&
	       set_option(fd, PACKET_COPY_THRESH, 1) && set_option(fd, PACKET_IGNORE_OUTGOING, 1) &&
	       attach_filter(ring) &&
	       setsockopt(fd, SOL_PACKET, PACKET_ADD_MEMBERSHIP, &all, sizeof(all)) == 0 &&
	       setsockopt(fd, SOL_PACKET, PACKET_RX_RING, &layout, sizeof(layout)) == 0;
}

int
packet_ring_open(struct packet_ring *ring, int interface, struct rte_mempool *pool,
		 struct link_counters *counters, bool unicast)
{
	struct sockaddr_ll local = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(ETH_P_ALL),
		.sll_ifindex = interface,
	};

	ring->pool = pool;
	ring->counters = counters;
	ring->unicast = unicast;
	ring->offloads_known = asks_for_offloads(unicast);
	ring->slots = MAP_FAILED;
	/* With protocol 0, the socket receives nothing before bind(), when its ring is ready. */
	ring->fd = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (ring->fd < 0 || !configure(ring, interface))
		return -errno;
	ring->slots = mmap(NULL, RING_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, ring->fd, 0);
	if (ring->slots == MAP_FAILED ||
	    bind(ring->fd, (struct sockaddr *)&local, sizeof(local)) < 0)
		return -errno;
	return 0;
}

bool
packet_ring_set_unicast(struct packet_ring *ring, bool unicast)
{
	if (unicast == ring->unicast)
		return true;
	ring->unicast = unicast;
	return ring->offloads_known == asks_for_offloads(unicast) && attach_filter(ring);
}

void
packet_ring_close(struct packet_ring *ring)
{
	if (ring->slots != MAP_FAILED)
		munmap(ring->slots, RING_SIZE);
	if (ring->fd >= 0)
		close(ring->fd);
}

/*
 * Counts the kernel's drops, and notices a jam. If the ring was empty, and has since dropped frames
 * but stored none, the kernel took a slot for a super-frame that it could not describe. It never
 * frees that slot.
 */
static void
count_drops(struct packet_ring *ring)
{
	struct pollfd waiting = {.fd = ring->fd, .events = POLLIN};
	bool empty = poll(&waiting, 1, 0) == 0;
	struct tpacket_stats stats = {0};
	socklen_t len = sizeof(stats);

	getsockopt(ring->fd, SOL_PACKET, PACKET_STATISTICS, &stats, &len);
	link_count(ring->counters, LINK_RX_OVERRUN, stats.tp_drops);
	if (ring->was_empty && stats.tp_drops != 0 && stats.tp_packets == stats.tp_drops)
		ring->jammed = true;
	ring->was_empty = empty;
}

bool
packet_ring_check(struct packet_ring *ring, int interface)
{
	struct sockaddr_ll local = {0};
	socklen_t local_len = sizeof(local);
	int error;
	socklen_t error_len = sizeof(error);

	/* An interface that goes down leaves an error here, which would keep the worker awake. */
	getsockopt(ring->fd, SOL_SOCKET, SO_ERROR, &error, &error_len);
	count_drops(ring);
	getsockname(ring->fd, (struct sockaddr *)&local, &local_len);
	return local.sll_ifindex == interface && !ring->jammed;
}

/* Reads a frame that was too long for its slot from the socket. Returns NULL if it was lost. */
static uint8_t *
read_long_frame(struct packet_ring *ring, const struct tpacket2_hdr *slot)
{
	size_t skip = ring->offloads_known ? sizeof(struct virtio_net_hdr) : 0;
	ssize_t len;

	if ((slot->tp_status & TP_STATUS_COPY) == 0) {
		link_count(ring->counters, LINK_RX_OVERRUN, 1);
		return NULL;
	}
	/* recv() first reports a pending error, and leaves the frame queued, so try again. */
	do {
		len = recv(ring->fd, ring->long_frame, sizeof(ring->long_frame), 0);
	} while (len < 0 && errno == ENETDOWN);
	if (len != (ssize_t)(skip + slot->tp_len)) {
		link_count(ring->counters, LINK_RX_ERROR, 1);
		return NULL;
	}
	return ring->long_frame + skip;
}

/*
 * Without the kernel's description, a super-frame looks like one long datagram. We can recognise it
 * only if its checksum is unfinished and it is longer than the MTU.
 */
static bool
is_undescribed_super_frame(const struct packet_ring *ring, const struct tpacket2_hdr *slot)
{
	return !ring->offloads_known && (slot->tp_status & TP_STATUS_CSUMNOTREADY) != 0 &&
	       slot->tp_len >
		       ETHER_HDR_LEN + atomic_load_explicit(&ring->mtu, memory_order_relaxed);
}

static void
begin_slot(struct packet_ring *ring, struct tpacket2_hdr *slot)
{
	uint8_t *frame = (uint8_t *)slot + slot->tp_mac;
	struct virtio_net_hdr request = {0};

	if (ring->offloads_known)
		memcpy(&request, frame - sizeof(request), sizeof(request));
	if (slot->tp_snaplen < slot->tp_len)
		frame = read_long_frame(ring, slot);
	if (frame == NULL)
		return;
	if (is_undescribed_super_frame(ring, slot) ||
	    !offload_begin(&ring->current, frame, slot->tp_len, &request))
		link_count(ring->counters, LINK_RX_BAD_OFFLOAD, 1);
	else if (ring->current.segment_len != 0)
		link_count(ring->counters, LINK_RX_SPLIT, 1);
}

static void
restore_tag(struct rte_mbuf *frame, const struct tpacket2_hdr *slot)
{
	uint8_t *start = rte_pktmbuf_mtod(frame, uint8_t *) - VLAN_TAG_LEN;
	size_t at = offsetof(struct ether_header, ether_type);

	rte_pktmbuf_prepend(frame, VLAN_TAG_LEN); /* a fresh mbuf has the headroom */
	memmove(start, start + VLAN_TAG_LEN, at);
	put_be16(start + at, slot->tp_vlan_tpid);
	put_be16(start + at + ETHER_TYPE_LEN, slot->tp_vlan_tci);
}

static struct rte_mbuf *
next_frame(struct packet_ring *ring, const struct tpacket2_hdr *slot)
{
	uint32_t len;
	const uint8_t *bytes = offload_next(&ring->current, &len);
	struct rte_mbuf *frame = frame_copy_in(ring->pool, bytes, len);

	if (frame == NULL)
		link_count(ring->counters, LINK_RX_NO_BUFFER, 1);
	else if ((slot->tp_status & TP_STATUS_VLAN_VALID) != 0)
		restore_tag(frame, slot);
	return frame;
}

/* A half-split super-frame keeps its slot, so the socket stays readable and the worker awake. */
uint16_t
packet_ring_receive(struct packet_ring *ring, struct rte_mbuf **frames, uint16_t count)
{
	uint16_t received = 0;

	for (uint16_t turn = 0; turn < count; turn++) {
		struct tpacket2_hdr *slot = (void *)(ring->slots + (size_t)ring->next * SLOT_SIZE);

		/* The status pairs with the kernel's barriers, in both directions. */
		if ((__atomic_load_n(&slot->tp_status, __ATOMIC_ACQUIRE) & TP_STATUS_USER) == 0)
			break;
		if (ring->current.len == 0)
			begin_slot(ring, slot);
		if (ring->current.len != 0) {
			frames[received] = next_frame(ring, slot);
			received += frames[received] != NULL;
		}
		if (ring->current.len == 0) {
			__atomic_store_n(&slot->tp_status, TP_STATUS_KERNEL, __ATOMIC_RELEASE);
			ring->next = (ring->next + 1) % SLOT_COUNT;
		}
	}
	return received;
}
