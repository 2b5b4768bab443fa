/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/unit/odmrp/fixture.h"

#include <stdlib.h>

static uint32_t
draw(void *context)
{
	struct fixture *f = context;

	f->random = f->random * 1664525 + 1013904223;
	return f->random >> 8;
}

static int
set_rule(void *context, const struct session_key *key, const struct session_rule *rule)
{
	struct fixture *f = context;

	(void)key;
	(void)rule;
	f->rules_set++;
	return f->set_result;
}

static void
remove_rule(void *context, const struct session_key *key)
{
	(void)key;
	((struct fixture *)context)->rules_removed++;
}

static uint64_t
count_packets(void *context, const struct session_key *key)
{
	(void)key;
	return ((const struct fixture *)context)->packets;
}

static void
check_log(void *context, enum control_log_level level, const char *kind, const char *line)
{
	(void)context;
	(void)level;
	(void)kind;
	assert_null(strstr(line, "(null)"));
}

static void
record(void *context, unsigned int port, const struct odmrp_message *message)
{
	struct fixture *f = context;
	struct sent *sent = &f->sent[f->sent_count++];

	assert_true(f->sent_count <= MAX_SENT);
	assert_true(f->control.ports[port].up);
	*sent = (struct sent){.at = f->control.now, .port = port, .message = *message};
	if (message->kind == ODMRP_JOIN_QUERY && message->query.unknown_len > 0) {
		assert_true(message->query.unknown_len <= sizeof(sent->unknown));
		memcpy(sent->unknown, message->query.unknown, message->query.unknown_len);
	} else if (message->kind >= ODMRP_LOOP_DISCOVERY) {
		assert_true(message->loop.count <= ARRAY_SIZE(sent->list));
		memcpy(sent->list, message->loop.list, message->loop.count * sizeof(*sent->list));
	}
}

static portset_t
member_ports(void *context, const struct session_key *key)
{
	(void)key;
	return ((const struct fixture *)context)->members;
}

struct ip_addr
router(unsigned int number)
{
	return ip_addr_from_wire(IP_V4, (const uint8_t[]){10, 0, 0, number});
}

int
fixture_setup(void **state)
{
	struct fixture *f = calloc(1, sizeof(*f));
	const struct odmrp_callbacks peers = {f, record, .members = member_ports};

	assert_non_null(f);
	f->control.now = USEC_PER_SEC;
	f->control.env = (struct control_env){
		.context = f,
		.random = draw,
		.session_set = set_rule,
		.session_remove = remove_rule,
		.session_packets = count_packets,
		.log = check_log,
	};
	for (unsigned int port = 0; port < PORTS; port++) {
		f->control.ports[port] = (struct control_port){
			.name = "port",
			.role = port < RADIO ? PORT_HOST : PORT_MESH,
			.medium = port == RADIO ? MEDIUM_RADIO : MEDIUM_WIRED,
			.up = true,
			.addr[IP_V4] = router(SELF - RADIO + port),
		};
	}
	f->key = (struct session_key){addr_of("192.0.2.1"), addr_of("239.1.2.3")};
	f->port = RADIO;
	odmrp_config_defaults(&f->config);
	f->odmrp = odmrp_create(&f->control, &f->config, &peers);
	assert_non_null(f->odmrp);
	*state = f;
	return 0;
}

int
fixture_teardown(void **state)
{
	struct fixture *f = *state;

	odmrp_destroy(f->odmrp);
	assert_true(timer_next(&f->control.timers) == TIME_NEVER);
	free(f);
	return 0;
}

void
configure(struct fixture *f)
{
	assert_int_equal(odmrp_configure(f->odmrp, &f->config), 0);
}

void
set_members(struct fixture *f, portset_t members)
{
	f->members = members;
	odmrp_members_changed(f->odmrp, &f->key.group);
}

void
set_port_up(struct fixture *f, unsigned int port, bool up)
{
	f->control.ports[port].up = up;
	odmrp_port_changed(f->odmrp, port);
}

void
advance(struct fixture *f, usec_t duration)
{
	usec_t end = f->control.now + duration;
	usec_t next = timer_next(&f->control.timers);

	while (next <= end)
		next = control_run(&f->control, next > f->control.now ? next : f->control.now, 1);
	f->control.now = end;
}

struct odmrp_message
query(const struct fixture *f, uint32_t seq, uint8_t hops)
{
	return (struct odmrp_message){
		.kind = ODMRP_JOIN_QUERY,
		.key = f->key,
		.seq = seq,
		.query.has_hop_limit = true,
		.query.has_hop_count = true,
		.query.hop_limit = 32 - hops,
		.query.hop_count = hops,
	};
}

struct odmrp_message
reply(const struct fixture *f, uint32_t seq, unsigned int next_hop)
{
	return (struct odmrp_message){
		.kind = ODMRP_JOIN_REPLY,
		.key = f->key,
		.seq = seq,
		.reply.next_hop = router(next_hop),
	};
}

void
hear(struct fixture *f, unsigned int from, const struct odmrp_message *message)
{
	const struct wire_sender sender = {f->port, router(from), {2, 0, 0, 0, 0, from}};

	odmrp_receive(f->odmrp, &sender, message);
}

void
hear_query(struct fixture *f, unsigned int from, uint32_t seq, uint8_t hops)
{
	const struct odmrp_message message = query(f, seq, hops);

	hear(f, from, &message);
}

void
hear_reply(struct fixture *f, unsigned int from, uint32_t seq, unsigned int next_hop)
{
	const struct odmrp_message message = reply(f, seq, next_hop);

	hear(f, from, &message);
}

unsigned int
count_sent(const struct fixture *f, enum odmrp_kind kind, unsigned int port)
{
	unsigned int count = 0;

	for (const struct sent *sent = f->sent; sent < f->sent + f->sent_count; sent++)
		count += sent->message.kind == kind && (port == ANY_PORT || sent->port == port);
	return count;
}

unsigned int
replies_to(const struct fixture *f, unsigned int next_hop)
{
	const struct ip_addr addr = router(next_hop);
	unsigned int count = 0;

	for (const struct sent *sent = f->sent; sent < f->sent + f->sent_count; sent++)
		count += sent->message.kind == ODMRP_JOIN_REPLY &&
			 ip_addr_equal(&sent->message.reply.next_hop, &addr);
	return count;
}

const struct sent *
last_sent(const struct fixture *f, enum odmrp_kind kind)
{
	unsigned int after = f->sent_count;

	while (after > 0 && f->sent[after - 1].message.kind != kind)
		after--;
	assert_true(after > 0);
	return &f->sent[after - 1];
}

struct odmrp_session_view
view(const struct fixture *f)
{
	struct odmrp_session_view session;

	assert_true(odmrp_session_find(f->odmrp, &f->key, &session));
	return session;
}

bool
has_session(const struct fixture *f)
{
	struct odmrp_session_view session;

	return odmrp_session_find(f->odmrp, &f->key, &session);
}

uint64_t
counter(const struct fixture *f, enum odmrp_counter which)
{
	return odmrp_counters(f->odmrp)[which];
}

static void
copy_if_wanted(void *context, const struct odmrp_neighbor_view *neighbor)
{
	struct odmrp_neighbor_view *wanted = context;

	if (ip_addr_equal(&neighbor->addr, &wanted->addr))
		*wanted = *neighbor;
}

bool
is_blacklisted(const struct fixture *f, unsigned int neighbor)
{
	struct odmrp_neighbor_view wanted = {.addr = router(neighbor)};

	odmrp_neighbors(f->odmrp, copy_if_wanted, &wanted);
	return wanted.blacklisted_until != 0;
}
