/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * trace control: the protocols' messages, in and out. It decodes copies of the frames with a codec
 * of its own, so it shows what was on the wire and leaves the router's counters alone.
 */

#include <errno.h>
#include <netinet/in.h>

#include "app/odmrpd/command/trace/feed.h"
#include "control/membership/message.h"

static const struct session_key no_key;

/*
 * Adds a row for a message, or returns NULL if the filters or the count leave it out. A message
 * that has no source or no group does not match a filter on that address.
 */
static json_t *
message_row(struct feed *feed, const char *name, const struct session_key *key)
{
	const struct tracer_record *record = &feed->sample.record;
	json_t *row = arguments_select(&feed->call->arguments, key) ? feed_row(feed) : NULL;

	put(row, "direction", json_string(record->sent ? "out" : "in"));
	put(row, "sender", value_addr(&record->key.source));
	put(row, "message", json_string(name));
	put(row, "source", value_addr(&key->source));
	put(row, "group", value_addr(&key->group));
	put(row, "seq", json_null());
	put(row, "details", json_array());
	return row;
}

static void __attribute__((format(printf, 2, 3))) detail(json_t *row, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	json_array_append_new(json_object_get(row, "details"), value_vformat(format, args));
	va_end(args);
}

static void
describe_invalid(struct feed *feed, const struct counter_info *reason)
{
	detail(message_row(feed, "invalid", &no_key), "%s", reason->name);
}

static void
detail_query(json_t *row, const struct join_query *query)
{
	if (query->has_hop_count)
		detail(row, "hop_count=%u", query->hop_count);
	if (query->has_hop_limit)
		detail(row, "hop_limit=%u", query->hop_limit);
	if (query->validity != 0)
		detail(row, "validity_ms=%ju", (uintmax_t)(query->validity / USEC_PER_MS));
}

static void
detail_reply(json_t *row, const struct join_reply *reply)
{
	detail(row, "next_hop=%s", ip_addr_text(&reply->next_hop).s);
	if (reply->ack_required)
		detail(row, "ack_required");
	if (reply->leaf)
		detail(row, "leaf");
	if (reply->repair_hop_limit != 0)
		detail(row, "repair_hop_limit=%u", reply->repair_hop_limit);
}

static void
detail_loop(json_t *row, const struct loop_message *loop)
{
	detail(row, "min_hops=%u", loop->min_hops);
	detail(row, "summit=%u", loop->summit);
	for (unsigned int i = 0; i < loop->count; i++)
		detail(row, "via=%s", ip_addr_text(&loop->list[i]).s);
}

static void
describe_message(void *feed, const struct wire_sender *sender, const struct odmrp_message *message)
{
	static const char *const names[] = {"join_query", "join_reply", "loop_discovery",
					    "loop_marking"};
	json_t *row = message_row(feed, names[message->kind], &message->key);

	_Static_assert(ARRAY_SIZE(names) == ODMRP_KINDS, "a kind of message has no name");
	(void)sender;
	put(row, "seq", value_count(message->seq));
	if (message->kind == ODMRP_JOIN_QUERY)
		detail_query(row, &message->query);
	else if (message->kind == ODMRP_JOIN_REPLY)
		detail_reply(row, &message->reply);
	else
		detail_loop(row, &message->loop);
}

static void
describe_odmrp(struct feed *feed, const struct datagram *datagram)
{
	const struct wire_sender sender = {.port = feed->sample.record.port, .addr = datagram->src};
	struct wire *wire = feed->state;
	uint64_t before[WIRE_COUNTER_COUNT];

	memcpy(before, wire_counters(wire), sizeof(before));
	wire_configure(wire, &call_config(feed->call)->wire);
	wire_receive(wire, &sender, datagram, describe_message, feed);
	for (unsigned int i = WIRE_BAD_DESTINATION; i < WIRE_UNKNOWN_LOST; i++) {
		if (wire_counters(wire)[i] != before[i])
			describe_invalid(feed, &wire_counter_info[i]);
	}
}

static void
detail_sources(json_t *row, const struct source_list *sources)
{
	for (unsigned int i = 0; row != NULL && i < sources->count; i++) {
		struct ip_addr source = source_list_get(sources, i);

		detail(row, "source=%s", ip_addr_text(&source).s);
	}
}

static void
describe_records(struct feed *feed, struct record_list *records)
{
	static const char *const names[] = {
		[RECORD_IS_INCLUDE] = "is_include", [RECORD_IS_EXCLUDE] = "is_exclude",
		[RECORD_TO_INCLUDE] = "to_include", [RECORD_TO_EXCLUDE] = "to_exclude",
		[RECORD_ALLOW] = "allow",	    [RECORD_BLOCK] = "block",
	};
	enum membership_counter fault;
	struct group_record record;

	while (records->count > 0) {
		json_t *row;

		if (!record_list_take(records, &record, &fault)) {
			describe_invalid(feed, &membership_counter_info[fault]);
			continue;
		}
		row = message_row(feed, "report", &(struct session_key){.group = record.group});
		detail(row, "%s", names[record.type]);
		detail_sources(row, &record.sources);
	}
}

static void
describe_membership(struct feed *feed, const struct datagram *datagram)
{
	static const char *const names[] = {
		[MESSAGE_QUERY] = "query",
		[MESSAGE_JOIN] = "report",
		[MESSAGE_LEAVE] = "leave",
		[MESSAGE_ADVERTISEMENT] = "advertisement",
		[MESSAGE_SOLICITATION] = "solicitation",
		[MESSAGE_TERMINATION] = "termination",
	};
	struct membership_message message;
	enum membership_counter fault;
	json_t *row;

	if (!message_decode(&message, datagram, &fault)) {
		describe_invalid(feed, &membership_counter_info[fault]);
		return;
	}
	if (message.type == MESSAGE_REPORT) {
		describe_records(feed, &message.records);
		return;
	}
	row = message_row(feed, names[message.type], &(struct session_key){.group = message.group});
	if (message.type <= MESSAGE_LEAVE)
		detail(row, "version=%u",
		       version_of_generation(ip_addr_family(&datagram->dst), message.generation));
	if (message.type == MESSAGE_QUERY)
		detail_sources(row, &message.sources);
}

static void
describe_frame(struct feed *feed)
{
	const struct tracer_record *record = &feed->sample.record;
	struct datagram datagram;
	int ret = datagram_read(&datagram, feed->sample.frame + record->ip_at,
				(size_t)(record->kept - record->ip_at));

	if (ret < 0)
		describe_invalid(feed, &router_counter_info[ret == -EBADMSG ? ROUTER_BAD_CHECKSUM
									    : ROUTER_MALFORMED]);
	else if (datagram.protocol == IPPROTO_UDP)
		describe_odmrp(feed, &datagram);
	else
		describe_membership(feed, &datagram);
}

static void
release_wire(void *wire)
{
	wire_destroy(wire);
}

static void
trace_control(struct call *call)
{
	static const struct feed_type type = {TRACER_CONTROL, describe_frame, NULL, release_wire};
	struct wire *wire = wire_create(&call->context->router->control, &call_config(call)->wire);

	if (wire == NULL)
		call_reply(call, NULL);
	else
		feed_start(call, &type, wire, UINT16_MAX);
}

const struct command control_trace_commands[] = {
	{"trace control" FEED_OPTIONS, "Each ODMRP, IGMP and MLD message, in and out",
	 trace_control, NULL},
	{0},
};
