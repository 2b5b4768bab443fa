/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The base protocol's counters. Each extension lists its own in its header; they follow these in
 * one enumeration, so that whoever reads the engine's counters gets them all.
 */

#ifndef CONTROL_ODMRP_COUNTERS_H
#define CONTROL_ODMRP_COUNTERS_H

#include "control/odmrp/extensions/list.h"
#include "lib/common.h"

/* clang-format off */
#define ODMRP_COUNTERS(X) \
	X(ODMRP_SESSIONS_CREATED, "sessions_created", "Sessions that were recorded") \
	X(ODMRP_SESSIONS_ENDED, "sessions_ended", "Sessions that expired or were removed") \
	X(ODMRP_SESSION_LIMIT, "session_limit", "New sessions refused by max_sessions") \
	X(ODMRP_SOURCE_LIMIT, "source_session_limit", "New sessions refused by max_sessions_per_source") \
	X(ODMRP_VIA_LIMIT, "neighbor_session_limit", "New sessions refused by max_sessions_per_neighbor") \
	X(ODMRP_NEIGHBOR_LIMIT, "neighbor_limit", "Messages from new neighbours refused by max_neighbors") \
	X(ODMRP_RATE_LIMIT, "message_rate_limit", "Messages refused by max_messages_per_second") \
	X(ODMRP_RULE_REFUSED, "rule_refused", "Session changes that the data path could not record") \
	X(ODMRP_NO_MEMORY, "protocol_no_memory", "Protocol actions given up for lack of memory") \
	X(ODMRP_BAD_ADDRESS, "message_bad_address", "Messages whose group, source or sender cannot be routed") \
	X(ODMRP_FOR_FLOODED, "message_for_flooded_group", "Messages for a group that this router floods") \
	X(ODMRP_JITTER_CUT, "jitter_cut_short", "Batches of messages sent early because the queue was full") \
	X(ODMRP_SOURCES_MOVED, "sources_moved", "Sources that came from or left for another port or router") \
	X(ODMRP_QUERIES_ORIGINATED, "queries_originated", "Join Queries sent for our own sources") \
	X(ODMRP_QUERIES_ACCEPTED, "queries_accepted", "Join Queries that began a round") \
	X(ODMRP_QUERIES_RELAYED, "queries_relayed", "Join Queries passed on") \
	X(ODMRP_QUERIES_DUPLICATE, "queries_duplicate", "Further copies of a round's Join Query") \
	X(ODMRP_QUERIES_OLD, "queries_old", "Join Queries of an earlier round") \
	X(ODMRP_QUERIES_OWN, "queries_own", "Join Queries ignored because the source is ours") \
	X(ODMRP_QUERIES_HOP_LIMIT, "queries_hop_limit", "Join Queries not passed on because of their hop limit") \
	X(ODMRP_REPLIES_SENT, "replies_sent", "Join Replies sent to a parent, repeats apart") \
	X(ODMRP_REPLIES_REPEATED, "replies_retransmitted", "Join Replies sent again for lack of an acknowledgement") \
	X(ODMRP_REPLIES_ACCEPTED, "replies_accepted", "Join Replies that asked this router to forward") \
	X(ODMRP_REPLIES_STALE, "replies_stale", "Join Replies to us with no live route or for an unknown round") \
	X(ODMRP_REPLIES_ACKED, "replies_acknowledged", "Our Join Replies that the parent acknowledged") \
	X(ODMRP_REPLIES_PRE_ACKED, "replies_preacknowledged", "Our Join Replies to a parent already heard to forward") \
	X(ODMRP_REPLIES_FAILED, "replies_failed", "Our Join Replies that a parent never acknowledged") \
	X(ODMRP_ACKS_SENT, "acks_sent", "Explicit acknowledgements sent") \
	X(ODMRP_ACKS_LIMITED, "acks_rate_limited", "Acknowledgements left out because others had just been sent") \
	X(ODMRP_PARENT_CHANGES, "parent_changes", "Times that another parent was tried within a round") \
	X(ODMRP_BLACKLISTED, "neighbors_blacklisted", "Times that a neighbour was put on the blacklist")
/* clang-format on */

#define EXTENSION_COUNTER_ENUM(ops, counters, settings) counters(COUNTER_ENUM)

enum odmrp_counter {
	ODMRP_COUNTERS(COUNTER_ENUM) ODMRP_EXTENSIONS(EXTENSION_COUNTER_ENUM) ODMRP_COUNTER_COUNT
};

extern const struct counter_info odmrp_counter_info[ODMRP_COUNTER_COUNT];

#endif
