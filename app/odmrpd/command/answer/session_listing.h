/* SPDX-License-Identifier: BSD-3-Clause */

/* Answers with rows for each session, walking the protocol's table a slice at a time. */

#ifndef APP_ODMRPD_COMMAND_ANSWER_SESSION_LISTING_H
#define APP_ODMRPD_COMMAND_ANSWER_SESSION_LISTING_H

#include "app/odmrpd/command/call.h"
#include "control/odmrp/inspect.h"

/* Appends the session's rows, if it has any. */
typedef void session_rows_fn(json_t *rows, const struct command_context *context,
			     const struct odmrp_session_view *session);

/* Answers the call with the rows of the sessions that its filters select. */
void session_listing_run(struct call *call, session_rows_fn *describe);

/* Appends a row that starts with the source and the group, and returns it. */
json_t *session_listing_row(json_t *rows, const struct session_key *key);

#endif
