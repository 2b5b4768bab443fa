/* SPDX-License-Identifier: BSD-3-Clause */

/* A command server with only a router and one client. The test gives its loop each turn. */

#ifndef TESTS_UNIT_COMMAND_RIG_H
#define TESTS_UNIT_COMMAND_RIG_H

#include "app/odmrpd/command/server/connection.h"
#include "app/odmrpd/command/state.h"
#include "tests/unit/unit.h"

enum {
	RIG_RADIO, /* "radio0" */
	RIG_LAN,   /* "lan 0" */
};

struct rig {
	struct event_loop loop;
	struct command_context context;
	struct command_state state;
	struct connection_owner owner;
	struct connection *connection; /* NULL once it has closed */
	int fd;
	json_t *message; /* the last one read */
};

void rig_open(struct rig *rig, const struct command *const *table);
void rig_close(struct rig *rig);

/* A test whose state is a rig, open on `table`. */
int rig_set_up(void **state);
int rig_tear_down(void **state);
#define RIG_TEST(test, table)                                                                      \
	cmocka_unit_test_prestate_setup_teardown(test, rig_set_up, rig_tear_down, (void *)(table))

void rig_send(const struct rig *rig, const char *text);
void rig_turn(struct rig *rig);
/* Gives turns until a message is whole. It is valid until the next. */
json_t *rig_read(struct rig *rig);

/* Each sends a line, and fails the test if the answer is of the other kind. */
json_t *rig_result(struct rig *rig, const char *line);
const char *rig_error(struct rig *rig, const char *line);

/* `expected` is JSON with single quotes for double ones. */
void assert_json(const json_t *value, const char *expected);
json_t *json_of(const char *text);

#endif
