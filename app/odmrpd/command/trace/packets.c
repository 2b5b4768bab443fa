/* SPDX-License-Identifier: BSD-3-Clause */

/* trace: what becomes of each received packet. */

#include "app/odmrpd/command/trace/feed.h"

static void
describe_packet(struct feed *feed)
{
	const struct tracer_record *record = &feed->sample.record;
	const struct control *control = &feed->call->context->router->control;
	bool is_ip = record->ip_at != 0;
	json_t *row = feed_row(feed);

	put(row, "source", value_addr(&record->key.source));
	put(row, "group", value_addr(&record->key.group));
	put(row, "ttl", is_ip ? value_count(record->ttl) : json_null());
	put(row, "bytes", value_count(record->len));
	put(row, "verdict",
	    json_string(record->verdict < VERDICT_COUNT ? verdict_info[record->verdict].name
							: "held"));
	put(row, "out", value_ports(control, record->outputs));
}

static void
trace_packets(struct call *call)
{
	static const struct feed_type type = {TRACER_VERDICTS, describe_packet, NULL, NULL};

	feed_start(call, &type, NULL, 0);
}

const struct command trace_commands[] = {
	{"trace" FEED_OPTIONS, "Each packet that arrives, with its verdict and outputs",
	 trace_packets, NULL},
	{0},
};
