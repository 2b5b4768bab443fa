/* SPDX-License-Identifier: BSD-3-Clause */

#ifndef CONTROL_ODMRP_COUNTERS_H
#define CONTROL_ODMRP_COUNTERS_H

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
	X(ODMRP_PIGGYBACKS_SENT, "piggybacks_sent", "First packets that our Join Queries carried") \
	X(ODMRP_PIGGYBACKS_RECEIVED, "piggybacks_received", "Packets taken from Join Queries for our members") \
	X(ODMRP_PIGGYBACKS_STOPPED, "piggybacks_stopped", "Packets taken off relayed Join Queries for their TTL, header or group") \
	X(ODMRP_CLASSIC_IPV6, "classic_ipv6_sources", "IPv6 sources that the classic format kept out of the mesh") \
	X(ODMRP_QUERIES_WITHHELD, "queries_withheld", "Join Queries left out because a unicast destination does not answer") \
	X(ODMRP_REPLIES_SENT, "replies_sent", "Join Replies sent to a parent, repeats apart") \
	X(ODMRP_REPLIES_REPEATED, "replies_retransmitted", "Join Replies sent again for lack of an acknowledgement") \
	X(ODMRP_REPLIES_ACCEPTED, "replies_accepted", "Join Replies that asked this router to forward") \
	X(ODMRP_REPLIES_STALE, "replies_stale", "Join Replies to us with no live route or for an unknown round") \
	X(ODMRP_REPLIES_ACKED, "replies_acknowledged", "Our Join Replies that the parent acknowledged") \
	X(ODMRP_REPLIES_PRE_ACKED, "replies_preacknowledged", "Our Join Replies to a parent already heard to forward") \
	X(ODMRP_REPLIES_FAILED, "replies_failed", "Our Join Replies that a parent never acknowledged") \
	X(ODMRP_REPLIES_LET_PASS, "replies_let_pass", "Rounds whose failed Join Reply was put down to congestion, so that no detour was sought") \
	X(ODMRP_ACKS_SENT, "acks_sent", "Explicit acknowledgements sent") \
	X(ODMRP_ACKS_LIMITED, "acks_rate_limited", "Acknowledgements left out because others had just been sent") \
	X(ODMRP_PARENT_CHANGES, "parent_changes", "Times that another parent was tried within a round") \
	X(ODMRP_NEXT_HOP_CHANGES, "next_hop_changes", "Times that a unicast session moved to another next hop") \
	X(ODMRP_BLACKLISTED, "neighbors_blacklisted", "Times that a neighbour was put on the blacklist") \
	X(ODMRP_LOOP_HISTORY_FULL, "loop_history_full", "Loop messages dropped because no more could be remembered") \
	X(ODMRP_LOOP_INVALID, "loop_messages_invalid", "Loop messages with a wrong list, summit or hop count") \
	X(ODMRP_DISCOVERIES_STARTED, "loop_discoveries_started", "Loop Discoveries that this router began") \
	X(ODMRP_DISCOVERIES_RELAYED, "loop_discoveries_relayed", "Loop Discoveries passed on") \
	X(ODMRP_DISCOVERIES_FAILED, "loop_discoveries_failed", "Our Loop Discoveries that found no way to the source") \
	X(ODMRP_DISCOVERY_LIMIT, "loop_discovery_limit", "Loop Discoveries refused by max_loop_discoveries") \
	X(ODMRP_MARKINGS_SENT, "loop_markings_sent", "Loop Markings that this router began") \
	X(ODMRP_MARKINGS_RELAYED, "loop_markings_relayed", "Loop Markings passed on") \
	X(ODMRP_LOOPS_MARKED, "loops_marked", "Our Loop Markings that came back") \
	X(ODMRP_LOOPS_BROKEN, "loops_broken", "Loops given up because they could not be marked") \
	X(ODMRP_REPAIRS_STARTED, "repairs_started", "Times that this router asked its neighbours for a way round") \
	X(ODMRP_REPAIRS_JOINED, "repairs_joined", "Repair requests answered with a route of our own") \
	X(ODMRP_REPAIRS_RELAYED, "repairs_relayed", "Repair requests passed on") \
	X(ODMRP_REPAIR_LIMIT, "repair_limit", "Repairs left unrecorded because there were max_sessions of them") \
	X(ODMRP_REPLIES_UNICAST, "replies_unicast", "Repeated Join Replies sent to the parent's MAC address") \
	X(ODMRP_GROUP_MESH_JOINS, "group_mesh_joins", "Times that this router began to forward a whole group") \
	X(ODMRP_FIXES, "position_fixes", "Positions taken from gpsd or a command") \
	X(ODMRP_FIXES_LOST, "position_fixes_lost", "Times that this router was left without a position") \
	X(ODMRP_TRACK_CHANGES, "position_track_changes", "Times that this router left the track that its fixes foretold") \
	X(ODMRP_BEYOND_RANGE, "position_beyond_range", "Predictions for a neighbour that was heard from beyond range_m") \
	X(ODMRP_SIGNAL_SAMPLES, "signal_samples", "Samples of signal strength taken") \
	X(ODMRP_SIGNAL_LIMIT, "signal_limit", "Samples for new neighbours refused by max_neighbors") \
	X(ODMRP_PATHS_PREDICTED, "paths_predicted", "Paths on offer whose lifetime was predicted") \
	X(ODMRP_PATHS_UNPREDICTED, "paths_unpredicted", "Paths on offer with a link that could not be predicted") \
	X(ODMRP_PREDICTION_UPDATES, "prediction_updates", "Further Join Replies sent in a round to report a break") \
	X(ODMRP_PREDICTION_LIMIT, "prediction_limit", "Predictions left unrecorded because there were max_sessions of them") \
	X(ODMRP_ROUNDS_EXTENDED, "rounds_extended", "Our rounds that prediction allowed to outlast the refresh interval") \
	X(ODMRP_QUERIES_SUPPRESSED, "queries_suppressed", "Join Queries not passed on because this router is ordinary") \
	X(ODMRP_ORDINARY_RELAYS, "queries_relayed_ordinary", "Join Queries passed on though ordinary: in a full flood, or as a forwarder") \
	X(ODMRP_ROLE_CHANGES, "cluster_role_changes", "Times that this router declared another role") \
	X(ODMRP_CLUSTER_LIMIT, "cluster_limit", "Declarations ignored because 128 heads and gateways were known")
/* clang-format on */

enum odmrp_counter {
	ODMRP_COUNTERS(COUNTER_ENUM) ODMRP_COUNTER_COUNT
};

extern const struct counter_info odmrp_counter_info[ODMRP_COUNTER_COUNT];

#endif
