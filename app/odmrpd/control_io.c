/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/control_io.h"

#include <time.h>

#include <rte_random.h>

#include "app/odmrpd/log.h"
#include "lib/forward/piggyback.h"

static uint32_t
random_number(void *context)
{
	(void)context;
	return (uint32_t)rte_rand();
}

static uint32_t
wall_seconds(void *context)
{
	(void)context;
	return (uint32_t)time(NULL);
}

static void
send_datagram(void *context, unsigned int port, const uint8_t *dst_mac,
	      const struct datagram *datagram)
{
	struct datapath *datapath = context;
	uint8_t packet[UINT16_MAX];
	uint8_t group_mac[MAC_LEN];
	int len = datagram_write(datagram, packet, sizeof(packet));

	if (dst_mac == NULL) {
		ip_group_mac(&datagram->dst, group_mac);
		dst_mac = group_mac;
	}
	/* A failure needs no handling: the data path counts it, and the protocols repeat. */
	if (len > 0)
		datapath_send(datapath, port, dst_mac, packet, (size_t)len);
}

static void
send_arp(void *context, unsigned int port, const uint8_t dst_mac[MAC_LEN], const uint8_t *message,
	 size_t len)
{
	struct datapath *datapath = context;

	datapath_send_arp(datapath, port, dst_mac, message, len);
}

static int
set_session(void *context, const struct session_key *key, const struct session_rule *rule)
{
	struct datapath *datapath = context;

	return datapath_session_set(datapath, key, rule);
}

static void
remove_session(void *context, const struct session_key *key)
{
	struct datapath *datapath = context;

	datapath_session_remove(datapath, key);
}

static uint64_t
session_packets(void *context, const struct session_key *key)
{
	const struct datapath *datapath = context;
	struct session_stats stats;

	return datapath_session_stats(datapath, key, &stats) == 0 ? stats.packets : 0;
}

static portset_t
pass_piggyback(void *context, unsigned int port, uint8_t *ip, size_t len)
{
	const struct datapath *datapath = context;

	return piggyback_pass(datapath_policy(datapath), port, ip, len);
}

static void
deliver_piggyback(void *context, unsigned int port, const uint8_t *ip, size_t len)
{
	struct datapath *datapath = context;

	datapath_deliver(datapath, port, ip, len);
}

static void
log_protocol(void *context, enum control_log_level level, const char *kind, const char *line)
{
	static const uint32_t levels[] = {
		[CONTROL_WARNING] = RTE_LOG_WARNING,
		[CONTROL_INFO] = RTE_LOG_INFO,
		[CONTROL_DEBUG] = RTE_LOG_DEBUG,
	};

	(void)context;
	log_limited(levels[level], kind, "%s", line);
}

struct control_env
control_io_env(struct datapath *datapath)
{
	return (struct control_env){
		.context = datapath,
		.random = random_number,
		.wall_seconds = wall_seconds,
		.send = send_datagram,
		.send_arp = send_arp,
		.session_set = set_session,
		.session_remove = remove_session,
		.session_packets = session_packets,
		.piggyback_pass = pass_piggyback,
		.piggyback_deliver = deliver_piggyback,
		.log = log_protocol,
	};
}

static void
on_control_packet(void *context, unsigned int port, const uint8_t src_mac[MAC_LEN],
		  const uint8_t *packet, size_t len)
{
	struct control_io *io = context;

	router_receive(io->router, port, src_mac, packet, len);
}

static void
on_unicast_packet(void *context, unsigned int port, const uint8_t src_mac[MAC_LEN],
		  const uint8_t *packet, size_t len, struct unicast_cause cause)
{
	struct control_io *io = context;

	adjacency_receive(io->router->adjacency, port, src_mac, packet, len, cause);
}

static void
on_first_packet(void *context, unsigned int port, const struct session_key *key,
		const uint8_t *packet, size_t len)
{
	struct control_io *io = context;
	struct query_data first = {.ip = packet, .len = len};

	router_first_data(io->router, port, key, packet != NULL ? &first : NULL);
}

static void
log_low_ttl(const struct port_state *state, const struct session_key *key)
{
	static const char kind;

	log_limited(RTE_LOG_WARNING, &kind,
		    "%s sends to %s with a TTL of 1, which no router forwards; raise it in the "
		    "sender (%s), or set min_ttl on port %s",
		    ip_addr_text(&key->source).s, ip_addr_text(&key->group).s,
		    ip_addr_family(&key->group) == IP_V4 ? "IP_MULTICAST_TTL"
							 : "IPV6_MULTICAST_HOPS",
		    state->config->name);
}

static void
note_refusal(const struct control_io *io, struct refusal sample)
{
	refusals_note(io->refusals, io->datapath, io->router->control.now, sample);
}

static void
on_refused(void *context, unsigned int port, const struct session_key *key, enum verdict reason)
{
	struct control_io *io = context;
	const struct port_state *state = ports_get(io->ports, port);

	if (state == NULL)
		return;
	note_refusal(io, (struct refusal){.key = *key, .reason = reason, .port = port});
	if (reason == DROP_LOW_TTL)
		log_low_ttl(state, key);
}

static void
on_too_big(void *context, unsigned int port, const struct session_key *key)
{
	struct control_io *io = context;

	if (ports_get(io->ports, port) != NULL)
		note_refusal(io, (struct refusal){*key, DROP_TOO_BIG, port, .partial = true});
}

bool
control_io_poll(struct control_io *io)
{
	static const struct datapath_handlers handlers = {
		.control_packet = on_control_packet,
		.first_packet = on_first_packet,
		.refused = on_refused,
		.too_big = on_too_big,
		.unicast_packet = on_unicast_packet,
	};

	return datapath_poll(io->datapath, &handlers, io);
}
