/* SPDX-License-Identifier: BSD-3-Clause */

/* What the bench's routers know and have sent, in forms that are easy to compare. */

#include <stdio.h>

#include "tests/unit/membership/bench.h"

struct description {
	const struct node *node;
	struct ip_addr group;
	char text[256];
};

static void
append(struct description *description, const char *format, ...)
{
	size_t len = strlen(description->text);
	va_list args;

	va_start(args, format);
	vsnprintf(description->text + len, sizeof(description->text) - len, format, args);
	va_end(args);
}

static void
describe_source(void *context, const struct member_source_view *source)
{
	assert_int_equal(source->blocked, source->expires == 0);
	append(context, " %c", source->source.bytes[15]);
	if (source->expires != TIME_NEVER)
		append(context, ":%u", (unsigned int)(source->expires / USEC_PER_SEC));
}

static void
describe_member(void *context, const struct member_view *member)
{
	struct description *description = context;

	if (!ip_addr_equal(&member->group, &description->group))
		return;
	if (member->is_static)
		append(description, "STATIC");
	else if (member->exclude)
		append(description, "EXCLUDE %u", (unsigned int)(member->expires / USEC_PER_SEC));
	else
		append(description, "INCLUDE");
	membership_visit_sources(description->node->membership, member, describe_source,
				 description);
}

const char *
state_of(const struct node *node, unsigned int group)
{
	static struct description description;

	description = (struct description){.node = node, .group = group_addr(group)};
	membership_visit_members(node->membership, LAN_PORT, describe_member, &description);
	return description.text;
}

const char *
specific_queries(void)
{
	static struct description description;

	description.text[0] = '\0';
	for (const struct sent *sent = bench.sent; sent < bench.sent + bench.sent_count; sent++) {
		const struct membership_message *query = &sent->message;

		if (query->type != MESSAGE_QUERY || ip_addr_is_unspecified(&query->group))
			continue;
		assert_addr(sent->datagram.dst, query->group);
		append(&description, "%s%s", description.text[0] != '\0' ? " " : "",
		       query->sources.count == 0 ? "G" : "");
		for (unsigned int i = 0; i < query->sources.count; i++)
			append(&description, "%c", source_list_get(&query->sources, i).bytes[15]);
		append(&description, query->suppress ? "!" : "");
	}
	return description.text;
}

unsigned int
count_sent(const struct node *from, enum message_type type)
{
	unsigned int count = 0;

	for (const struct sent *sent = bench.sent; sent < bench.sent + bench.sent_count; sent++)
		count += sent->from == from && sent->message.type == type;
	return count;
}

const struct sent *
last_sent(const struct node *from, enum message_type type)
{
	const struct sent *last = bench.sent;

	assert_true(count_sent(from, type) > 0);
	for (const struct sent *sent = bench.sent; sent < bench.sent + bench.sent_count; sent++) {
		if (sent->from == from && sent->message.type == type)
			last = sent;
	}
	return last;
}

struct lan_view
view_of(const struct node *node)
{
	struct lan_view view;

	assert_true(membership_view_lan(node->membership, LAN_PORT, bench.family, &view));
	return view;
}

uint64_t
counter(const struct node *node, enum membership_counter which)
{
	return membership_counters(node->membership)[which];
}

void
assert_addr(struct ip_addr addr, struct ip_addr expected)
{
	assert_string_equal(ip_addr_text(&addr).s, ip_addr_text(&expected).s);
}
