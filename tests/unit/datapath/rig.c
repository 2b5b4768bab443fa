/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/unit/datapath/rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#include <rte_eal.h>
#include <rte_mbuf.h>
#include <rte_ring.h>

#include "lib/packet/bytes.h"

#define RING_SIZE 4096
#define PATIENCE_S 25

struct rig rig;
const uint8_t neighbour_mac[MAC_LEN] = {2, 0, 0, 0, 2, 1};

static time_t deadline;
static struct rte_mempool *network; /* apart, so that a test can exhaust the workers' pool */

void
rig_start_eal(unsigned int workers, unsigned int simd_bits)
{
	static char text[256];
	char *argv[16];
	int argc = 0;
	cpu_set_t cpus;
	size_t len = (size_t)snprintf(
		text, sizeof(text),
		"test --no-huge --no-shconf --no-pci --no-telemetry -m 256 "
		"--iova-mode=va --log-level=error --force-max-simd-bitwidth=%u --lcores=(0-%u)@(",
		simd_bits, workers);

	sched_getaffinity(0, sizeof(cpus), &cpus);
	for (unsigned int cpu = 0, used = 0; cpu < RTE_MAX_LCORE && used < 8; cpu++)
		if (CPU_ISSET(cpu, &cpus))
			len += (size_t)snprintf(text + len, sizeof(text) - len, "%s%u",
						used++ > 0 ? "," : "", cpu);
	snprintf(text + len, sizeof(text) - len, ")");
	for (char *rest = text; rest != NULL;)
		argv[argc++] = strsep(&rest, " ");
	if (rte_eal_init(argc, argv) < 0)
		exit(EXIT_FAILURE);
	network = rte_pktmbuf_pool_create("network", 8191, 0, 0, RTE_MBUF_DEFAULT_BUF_SIZE,
					  SOCKET_ID_ANY);
	assert_non_null(network);
}

static uint16_t
receive(void *context, struct rte_mbuf **frames, uint16_t count)
{
	struct rig_queue *queue = context;
	eventfd_t rings;

	if (rte_ring_empty(queue->in))
		eventfd_read(queue->wake_fd, &rings);
	return (uint16_t)rte_ring_sc_dequeue_burst(queue->in, (void **)frames, count, NULL);
}

static uint16_t
transmit(void *context, struct rte_mbuf **frames, uint16_t count)
{
	struct rig_queue *queue = context;
	unsigned int sender = rte_lcore_id() + 1;

	queue->senders[queue->senders[0] != 0 && queue->senders[0] != sender] = sender;
	if (queue->stuck)
		return 0;
	return (uint16_t)rte_ring_sp_enqueue_burst(queue->out, (void **)frames, count, NULL);
}

static struct rte_ring *
make_ring(void)
{
	struct rte_ring *ring =
		aligned_alloc(RTE_CACHE_LINE_SIZE, (size_t)rte_ring_get_memsize(RING_SIZE));

	assert_int_equal(rte_ring_init(ring, "", RING_SIZE, 0), 0);
	return ring;
}

void
rig_open(const struct datapath_config *config)
{
	rig = (struct rig){.policy = usual_policy()};
	deadline = time(NULL) + PATIENCE_S;
	assert_int_equal(datapath_create(&rig.datapath, config, PORTS), 0);
	for (unsigned int link = 0; link < PORTS; link++) {
		rig.links[link] = (struct link){receive, transmit, 1, 1, .multi_segment = true};
		for (unsigned int i = 0; i < RIG_QUEUES; i++) {
			struct rig_queue *queue = &rig.queues[link][i];

			queue->in = make_ring();
			queue->out = make_ring();
			queue->wake_fd = eventfd(0, EFD_NONBLOCK);
			rig.links[link].queues[i] = (struct link_queue){queue, queue->wake_fd};
		}
	}
}

int
rig_setup(void **state)
{
	struct datapath_config usual = {1024, 256, 1024, 4096};

	rig_open(*state != NULL ? *state : &usual);
	rig_configure();
	return 0;
}

int
rig_teardown(void **state)
{
	struct datapath_stats stats;
	struct datapath_usage usage;
	struct rte_mbuf *mbuf;

	(void)state;
	deadline = time(NULL) + PATIENCE_S;
	rig_settle();
	datapath_stop(rig.datapath);
	for (unsigned int link = 0; link < PORTS; link++) {
		while ((mbuf = rig_try_take(link)) != NULL)
			rte_pktmbuf_free(mbuf);
		for (unsigned int i = 0; i < RIG_QUEUES; i++) {
			free(rig.queues[link][i].in);
			free(rig.queues[link][i].out);
			close(rig.queues[link][i].wake_fd);
		}
	}
	datapath_stats(rig.datapath, &stats);
	datapath_usage(rig.datapath, &usage);
	datapath_destroy(rig.datapath);
	assert_int_equal(stats.traffic.rx_packets, rig.injected);
	assert_int_equal(usage.buffers_in_use, 0);
	assert_int_equal(rte_mempool_in_use_count(network), 0);
	return 0;
}

void
rig_configure(void)
{
	assert_int_equal(datapath_configure(rig.datapath, &rig.policy, rig.links, PORTS), 0);
}

void
rig_set_rule(struct recipe recipe, struct session_rule rule)
{
	struct session_key key = key_of(recipe);

	assert_int_equal(datapath_session_set(rig.datapath, &key, &rule), 0);
}

struct bytes
rig_frame(const struct bytes *packet, uint16_t vlan)
{
	struct bytes frame = {ETHER_HEADER_LEN + (vlan != 0 ? VLAN_TAG_LEN : 0), {1}};

	memcpy(frame.data + ETHER_SRC, neighbour_mac, MAC_LEN);
	put_be16(frame.data + ETHER_TYPE, ETHER_TYPE_VLAN);
	put_be16(frame.data + ETHER_HEADER_LEN, vlan);
	put_be16(frame.data + frame.len - 2,
		 packet->data[0] >> 4 == 4 ? ETHER_TYPE_IPV4 : ETHER_TYPE_IPV6);
	memcpy(frame.data + frame.len, packet->data, packet->len);
	frame.len += packet->len;
	return frame;
}

void
rig_inject_frame(unsigned int link, unsigned int queue, const struct bytes *frame)
{
	struct rte_mbuf *head = NULL;

	for (size_t at = 0; at < frame->len; at += RTE_MBUF_DEFAULT_DATAROOM) {
		uint16_t len =
			(uint16_t)RTE_MIN(frame->len - at, (size_t)RTE_MBUF_DEFAULT_DATAROOM);
		struct rte_mbuf *segment = rte_pktmbuf_alloc(network);

		assert_non_null(segment);
		memcpy(rte_pktmbuf_append(segment, len), frame->data + at, len);
		if (head == NULL)
			head = segment;
		else
			rte_pktmbuf_chain(head, segment);
	}
	while (rte_ring_sp_enqueue(rig.queues[link][queue].in, head) != 0)
		rig_wait();
	rig.injected++;
	eventfd_write(rig.queues[link][queue].wake_fd, 1);
}

struct bytes
rig_inject(unsigned int port, struct recipe recipe)
{
	struct bytes packet = make_packet(recipe);
	struct bytes frame = rig_frame(&packet, rig.policy.ports[port].vlan);

	rig_inject_frame(rig.policy.ports[port].link, 0, &frame);
	return packet;
}

void
rig_wait(void)
{
	assert_true(time(NULL) < deadline);
	usleep(20);
}

static struct datapath_stats
stats_now(void)
{
	struct datapath_stats stats;

	datapath_stats(rig.datapath, &stats);
	return stats;
}

uint64_t
rig_held(void)
{
	struct datapath_usage usage;

	datapath_usage(rig.datapath, &usage);
	return usage.held_packets;
}

static uint64_t
accounted_for(void)
{
	struct traffic_stats traffic = stats_now().traffic;

	return traffic.rx_dropped + traffic.verdicts[VERDICT_FORWARD] +
	       traffic.verdicts[VERDICT_CONTROL] + rig_held();
}

void
rig_await_verdicts(void)
{
	while (accounted_for() != rig.injected)
		rig_wait();
}

void
rig_settle(void)
{
	rig_await_verdicts();
	rig_configure();
}

uint64_t
rig_verdicts(enum verdict verdict)
{
	rig_settle();
	return stats_now().traffic.verdicts[verdict];
}

uint64_t
rig_events(enum datapath_event event)
{
	rig_settle();
	return stats_now().events[event];
}

uint64_t
rig_tx_drops(unsigned int port, enum tx_drop reason)
{
	struct traffic_stats stats;

	rig_settle();
	datapath_port_stats(rig.datapath, port, &stats);
	return stats.tx_drops[reason];
}

static void
on_control_packet(void *context, unsigned int port, const uint8_t src_mac[MAC_LEN],
		  const uint8_t *packet, size_t len)
{
	struct rig_upcalls *upcalls = context;

	assert_memory_equal(src_mac, neighbour_mac, MAC_LEN);
	upcalls->control_packets++;
	upcalls->odmrp_packets += rig.policy.ports[port].role == PORT_MESH;
	upcalls->port = port;
	upcalls->packet.len = len;
	memcpy(upcalls->packet.data, packet, len);
}

static void
on_first_packet(void *context, unsigned int port, const struct session_key *key,
		const uint8_t *packet, size_t len)
{
	struct rig_upcalls *upcalls = context;

	upcalls->first_packets++;
	upcalls->port = port;
	upcalls->key = *key;
	if (packet == NULL)
		return;
	upcalls->packet.len = len;
	memcpy(upcalls->packet.data, packet, len);
}

static void
on_refused(void *context, unsigned int port, const struct session_key *key, enum verdict reason)
{
	struct rig_upcalls *upcalls = context;

	upcalls->refusals++;
	upcalls->port = port;
	upcalls->key = *key;
	upcalls->reason = reason;
}

static void
on_too_big(void *context, unsigned int port, const struct session_key *key)
{
	struct rig_upcalls *upcalls = context;

	upcalls->too_big_for |= PORT_BIT(port);
	upcalls->key = *key;
}

void
rig_poll(void)
{
	static const struct datapath_handlers handlers = {
		.control_packet = on_control_packet,
		.first_packet = on_first_packet,
		.refused = on_refused,
		.too_big = on_too_big,
	};

	while (datapath_poll(rig.datapath, &handlers, &rig.upcalls))
		;
}

struct rte_mbuf *
rig_try_take(unsigned int link)
{
	void *mbuf;

	for (unsigned int i = 0; i < RIG_QUEUES; i++)
		if (rte_ring_sc_dequeue(rig.queues[link][i].out, &mbuf) == 0)
			return mbuf;
	return NULL;
}

struct rte_mbuf *
rig_take_mbuf(unsigned int link)
{
	struct rte_mbuf *mbuf;

	while ((mbuf = rig_try_take(link)) == NULL)
		rig_wait();
	return mbuf;
}

struct bytes
rig_unwrap(unsigned int port, struct rte_mbuf *mbuf)
{
	const struct forward_port *out = &rig.policy.ports[port];
	unsigned int header_len = ETHER_HEADER_LEN + (out->vlan != 0 ? VLAN_TAG_LEN : 0);
	struct bytes packet = {.len = mbuf->pkt_len - header_len};
	struct bytes expected;
	struct ip_addr group;
	const char *fault = NULL;

	rte_mbuf_check(mbuf, 1, &fault);
	assert_null(fault);
	assert_true(mbuf->nb_segs == 1 || rig.links[out->link].multi_segment);
	memmove(packet.data, rte_pktmbuf_read(mbuf, header_len, packet.len, packet.data),
		packet.len);
	group = packet.data[0] >> 4 == 4 ? ip_addr_from_wire(IP_V4, packet.data + IPV4_DST)
					 : ip_addr_from_wire(IP_V6, packet.data + IPV6_DST);
	expected = rig_frame(&packet, out->vlan);
	ip_group_mac(&group, expected.data);
	memcpy(expected.data + ETHER_SRC, out->mac, MAC_LEN);
	assert_memory_equal(rte_pktmbuf_mtod(mbuf, void *), expected.data, header_len);
	rte_pktmbuf_free(mbuf);
	return packet;
}

struct bytes
rig_take(unsigned int port)
{
	return rig_unwrap(port, rig_take_mbuf(rig.policy.ports[port].link));
}

void
rig_assert_forwards(unsigned int in, struct recipe recipe, unsigned int out)
{
	struct bytes sent = rig_inject(in, recipe);
	struct bytes got = rig_take(out);

	assert_delivered(&got, &sent, 1);
}
