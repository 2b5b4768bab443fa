/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/classic/classic.h"

#include "control/odmrp/engine/engine.h"
#include "control/odmrp/extensions/classic/piggyback.h"

static bool
is_enabled(const struct odmrp_config *config)
{
	return config->classic.enabled;
}

static void
derive(struct odmrp_config *config)
{
	if (!is_enabled(config))
		return;
	config->format = (struct format_traits){
		.long_seq = true,
		.ipv4_only = true,
		.replies_omit_round = true,
		.acks_on_request = true,
	};
	/* The format has no loop or repair messages, and one forwarding flag for a whole group. */
	config->asym.enabled = false;
	config->repair.enabled = false;
	config->group_mesh.enabled = true;
	/* A query has no validity time, so the usual timeouts must cover the longest interval. */
	derive_setting(&config->mobility.max_refresh_ms, 2 * config->refresh_interval_ms);
}

static void
source_heard(struct extension *self, const struct session_key *key)
{
	if (ip_addr_family(&key->group) != IP_V6)
		return;
	self->odmrp->counters[ODMRP_CLASSIC_IPV6]++;
	control_log(self->odmrp->control, CONTROL_WARNING,
		    "the session from %s to %s stays out of the mesh: the classic wire "
		    "format has only IPv4 addresses",
		    ip_addr_text(&key->source).s, ip_addr_text(&key->group).s);
}

static const struct extension_ops *const parts[] = {&piggyback_extension, NULL};

const struct extension_ops classic_extension = {
	.parts = parts,
	.derive = derive,
	.is_enabled = is_enabled,
	.source_heard = source_heard,
};
