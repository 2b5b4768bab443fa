/* SPDX-License-Identifier: BSD-3-Clause */

/* Finds the first fault that keeps a multicast stream from flowing here, and names its cure. */

#ifndef APP_ODMRPD_COMMAND_EXPLAIN_DIAGNOSIS_H
#define APP_ODMRPD_COMMAND_EXPLAIN_DIAGNOSIS_H

#include "app/odmrpd/command/call.h"
#include "app/odmrpd/monitor/refusals.h"
#include "control/odmrp/inspect.h"

#define STREAM_WATCH_MS 1000

/* What the router knows about one stream. */
struct situation {
	const struct ports *ports;
	const struct forward_policy *policy;
	const struct odmrp_config *protocol;
	const struct control *control;
	struct session_key key;
	enum ip_family family;

	bool known; /* there is a session; if not, `session` and `stats` are zero */
	struct odmrp_session_view session;
	struct session_stats stats;
	bool silent; /* it was watched for STREAM_WATCH_MS, and no packet came */

	const struct refusal *refusal; /* the stream's recent refusal, or NULL */
	unsigned int home; /* the host port that has the source or would accept it; or PORT_NONE */

	portset_t mesh;
	portset_t wanted; /* host ports with a member, whether or not we serve them */
	portset_t denied; /* by allow_groups or deny_groups */
};

/* Adds `verdict`, `problem` and `cure` to an object. Returns whether the verdict is "ok". */
bool diagnose(json_t *report, const struct situation *situation);

#endif
