/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/unit/command/rig.h"

#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#define MAX_TURNS 1000

static uint32_t
no_random(void *context)
{
	(void)context;
	return 0;
}

static void
no_send(void *context, unsigned int port, const uint8_t *dst_mac, const struct datagram *datagram)
{
	(void)context;
	(void)port;
	(void)dst_mac;
	(void)datagram;
}

static int
accept_rule(void *context, const struct session_key *key, const struct session_rule *rule)
{
	(void)context;
	(void)key;
	(void)rule;
	return 0;
}

static void
no_remove(void *context, const struct session_key *key)
{
	(void)context;
	(void)key;
}

static uint64_t
no_packets(void *context, const struct session_key *key)
{
	(void)context;
	(void)key;
	return 0;
}

static void
no_log(void *context, enum control_log_level level, const char *kind, const char *line)
{
	(void)context;
	(void)level;
	(void)kind;
	(void)line;
}

static struct router *
make_router(void)
{
	const struct control_env env = {.random = no_random,
					.send = no_send,
					.session_set = accept_rule,
					.session_remove = no_remove,
					.session_packets = no_packets,
					.log = no_log};
	struct control_port port = {.name = "radio0", .role = PORT_MESH, .up = true, .mtu = 1500};
	struct membership_port_config port_config;
	struct membership_config membership;
	struct odmrp_config odmrp;
	struct wire_config wire;
	struct router *router;

	odmrp_config_defaults(&odmrp);
	odmrp.max_sessions = 20000;
	odmrp_config_derive(&odmrp);
	wire_config_defaults(&wire);
	membership_config_defaults(&membership);
	membership_port_config_defaults(&port_config);
	router = router_create(&(struct router_config){&odmrp, &wire, &membership}, &env, 1);
	assert_non_null(router);
	port.addr[IP_V4] = addr_of("10.0.0.1");
	router_set_port(router, RIG_RADIO, &port, &port_config);
	port.name = "lan 0";
	port.role = PORT_HOST;
	router_set_port(router, RIG_LAN, &port, &port_config);
	return router;
}

static void
closed(struct connection_owner *owner, const struct connection *connection)
{
	(void)connection;
	CONTAINER_OF(owner, struct rig, owner)->connection = NULL;
}

void
rig_open(struct rig *rig, const struct command *const *table)
{
	int ends[2];

	*rig = (struct rig){.owner = {&rig->loop, &rig->context, &rig->state, table, closed}};
	rig->context.router = make_router();
	assert_int_equal(event_loop_open(&rig->loop), 0);
	assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
	rig->connection = connection_open(&rig->owner, ends[0]);
	rig->fd = ends[1];
}

void
rig_close(struct rig *rig)
{
	if (rig->connection != NULL)
		connection_close(rig->connection);
	close(rig->fd);
	json_decref(rig->message);
	event_loop_close(&rig->loop);
	router_destroy(rig->context.router);
}

int
rig_set_up(void **state)
{
	static struct rig rig;

	rig_open(&rig, *state);
	*state = &rig;
	return 0;
}

int
rig_tear_down(void **state)
{
	rig_close(*state);
	return 0;
}

void
rig_send(const struct rig *rig, const char *text)
{
	assert_int_equal(write(rig->fd, text, strlen(text)), strlen(text));
}

void
rig_turn(struct rig *rig)
{
	event_loop_wait(&rig->loop, 0);
}

json_t *
rig_read(struct rig *rig)
{
	static char line[1 << 16];
	const char *end = NULL;
	ssize_t len;

	for (int turns = 0; end == NULL; turns++) {
		assert_true(turns < MAX_TURNS);
		len = recv(rig->fd, line, sizeof(line), MSG_PEEK | MSG_DONTWAIT);
		end = memchr(line, '\n', len > 0 ? (size_t)len : 0);
		if (end == NULL)
			rig_turn(rig);
	}
	len = read(rig->fd, line, (size_t)(end + 1 - line));
	json_decref(rig->message);
	rig->message = json_loadb(line, (size_t)len, 0, NULL);
	assert_non_null(rig->message);
	return rig->message;
}

static json_t *
ask(struct rig *rig, const char *line, const char *key)
{
	rig_send(rig, line);
	rig_send(rig, "\n");
	if (json_object_get(rig_read(rig), key) == NULL)
		fail_msg("%s gave %s", line, json_dumps(rig->message, 0));
	return json_object_get(rig->message, key);
}

json_t *
rig_result(struct rig *rig, const char *line)
{
	return ask(rig, line, "result");
}

const char *
rig_error(struct rig *rig, const char *line)
{
	return json_string_value(ask(rig, line, "error"));
}

json_t *
json_of(const char *text)
{
	char *copy = strdup(text);
	json_t *value;

	for (char *quote = copy; (quote = strchr(quote, '\'')) != NULL;)
		*quote = '"';
	value = json_loads(copy, JSON_DECODE_ANY, NULL);
	free(copy);
	assert_non_null(value);
	return value;
}

void
assert_json(const json_t *value, const char *expected)
{
	json_auto_t *wanted = json_of(expected);

	if (!json_equal(value, wanted))
		fail_msg("%s is not %s", json_dumps(value, JSON_ENCODE_ANY), expected);
}
