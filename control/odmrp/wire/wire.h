/* SPDX-License-Identifier: BSD-3-Clause */

/* Between messages and datagrams: decoding what neighbours send, and packing what is due. */

#ifndef CONTROL_ODMRP_WIRE_WIRE_H
#define CONTROL_ODMRP_WIRE_WIRE_H

#include "control/context.h"
#include "control/odmrp/message.h"

/* The most that join_query.unknown holds: all that an Ethernet frame can bring. */
#define WIRE_MAX_UNKNOWN 1500

/* clang-format off */
#define WIRE_COUNTERS(X) \
	X(WIRE_RX_PACKETS, "wire_rx_packets", "ODMRP packets received") \
	X(WIRE_RX_MESSAGES, "wire_rx_messages", "Valid ODMRP messages received") \
	X(WIRE_TX_PACKETS, "wire_tx_packets", "ODMRP packets sent") \
	X(WIRE_TX_MESSAGES, "wire_tx_messages", "ODMRP messages sent") \
	X(WIRE_TX_BYTES, "wire_tx_bytes", "Bytes of ODMRP packets sent, from the IP header on") \
	X(WIRE_BAD_DESTINATION, "wire_bad_destination", \
	  "ODMRP packets not addressed to 224.0.0.109 or ff02::6d") \
	X(WIRE_BAD_SENDER, "wire_bad_sender", \
	  "ODMRP packets not from a unicast IPv4 or link-local IPv6 address") \
	X(WIRE_AUTH_UNSIGNED, "auth_unsigned", \
	  "Packets that lack an HMAC-SHA-256 ICV or its timestamps") \
	X(WIRE_AUTH_UNKNOWN_KEY, "auth_unknown_key", \
	  "Packets signed with a key that is not in the key file") \
	X(WIRE_AUTH_BAD_ICV, "auth_bad_icv", "Packets whose ICV is wrong") \
	X(WIRE_AUTH_STALE, "auth_stale", "Authentic packets whose time is too far from ours") \
	X(WIRE_AUTH_REPLAYED, "auth_replayed", "Authentic packets that were heard before") \
	X(WIRE_AUTH_SENDER_LIMIT, "auth_sender_limit", \
	  "Packets from a new sender, past security.max_senders") \
	X(WIRE_AUTH_TX_FAILED, "auth_tx_failed", \
	  "Packets not sent because OpenSSL could not sign them") \
	X(WIRE_OTHER_FORMAT, "wire_other_format", "ODMRP packets in the other wire_format") \
	X(WIRE_BAD_PREVIOUS_HOP, "wire_bad_previous_hop", \
	  "Classic packets whose Previous Hop is not their sender") \
	X(WIRE_BAD_PIGGYBACK, "wire_bad_piggyback", \
	  "Classic Join Queries followed by something other than a packet of their session") \
	X(WIRE_PIGGYBACK_LOST, "wire_piggyback_lost", \
	  "Classic Join Queries that went on without their packet, for lack of room") \
	X(WIRE_BAD_VERSION, "wire_bad_version", "Packets of another RFC 5444 version") \
	X(WIRE_BAD_PACKET, "wire_bad_packet", "Packets with a malformed RFC 5444 header") \
	X(WIRE_BAD_SIZE, "wire_bad_size", \
	  "Messages whose size is impossible, which hides the rest of their packet") \
	X(WIRE_MALFORMED, "wire_malformed", "Messages that break the syntax of RFC 5444") \
	X(WIRE_UNKNOWN_TYPE, "wire_unknown_type", "Messages of a type that is not ours") \
	X(WIRE_WRONG_FAMILY, "wire_wrong_family", \
	  "Messages with addresses of another family than their packet's") \
	X(WIRE_MISSING, "wire_missing_element", "Messages that lack a field, TLV or address") \
	X(WIRE_REPEATED, "wire_repeated_element", "Messages that repeat a TLV or address") \
	X(WIRE_BAD_TLV, "wire_bad_tlv", "Messages with an impossible TLV, such as a broken time") \
	X(WIRE_BAD_GROUP, "wire_bad_group", \
	  "Messages whose group is neither routable multicast nor in protocol.unicast") \
	X(WIRE_BAD_SOURCE, "wire_bad_source", "Messages whose source is not routable unicast") \
	X(WIRE_BAD_ADDRESS, "wire_bad_address", \
	  "Messages with a prefix for an address, or a router's address that is not unicast") \
	X(WIRE_BAD_LOOP, "wire_bad_loop", \
	  "Loop messages whose list is too long, or whose summit lies outside it") \
	X(WIRE_UNKNOWN_LOST, "wire_unknown_lost", \
	  "Join Queries that went on without their unknown TLVs, for lack of room") \
	X(WIRE_TX_PORT_DOWN, "wire_tx_port_down", "Messages not sent because the port is down") \
	X(WIRE_TX_NO_ADDRESS, "wire_tx_no_address", \
	  "Messages not sent because the port has no address in their family") \
	X(WIRE_TX_TOO_BIG, "wire_tx_too_big", "Messages not sent because they exceed the MTU") \
	X(WIRE_TX_NO_MEMORY, "wire_tx_no_memory", "Messages not sent for lack of memory")
/* clang-format on */

enum wire_counter {
	WIRE_COUNTERS(COUNTER_ENUM) WIRE_COUNTER_COUNT
};

extern const struct counter_info wire_counter_info[WIRE_COUNTER_COUNT];

struct wire;
struct icv_keys;

struct auth_config {
	struct icv_keys *keys;	    /* NULL to sign and check nothing */
	uint32_t clock_tolerance_s; /* 0 for a network with no clock */
	uint32_t max_senders;
};

enum wire_format {
	WIRE_RFC5444,
	WIRE_CLASSIC,
};

struct wire_config {
	enum wire_format format;
	uint8_t types[ODMRP_KINDS]; /* RFC 5444 message types */
	struct auth_config auth;
};

void wire_config_defaults(struct wire_config *config);

/* Who sent a message. */
struct wire_sender {
	unsigned int port;
	struct ip_addr addr;
	uint8_t mac[MAC_LEN];
};

typedef void wire_deliver_fn(void *context, const struct wire_sender *sender,
			     const struct odmrp_message *message);

/* NULL when out of memory. The configuration is copied. */
struct wire *wire_create(struct control *control, const struct wire_config *config);
void wire_destroy(struct wire *wire);
void wire_configure(struct wire *wire, const struct wire_config *config);

/* Indexed by enum wire_counter. */
const uint64_t *wire_counters(const struct wire *wire);

/* Delivers each valid message of a datagram from a mesh port, and counts the others. */
void wire_receive(struct wire *wire, const struct wire_sender *sender,
		  const struct datagram *datagram, wire_deliver_fn *deliver, void *context);

/*
 * Encodes a message into the port's packet for its family. The packet leaves when it is full or
 * at wire_flush(), so messages that are due together share it. Flush before a port changes.
 */
void wire_send(struct wire *wire, unsigned int port, const struct odmrp_message *message);
void wire_flush(struct wire *wire);

#endif
