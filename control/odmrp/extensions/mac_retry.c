/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/mac_retry.h"

#include "control/odmrp/engine/neighbor.h"

static bool
is_enabled(const struct odmrp_config *config)
{
	return config->mac_retry.enabled;
}

static void
reply_repeated(struct extension *self, const struct neighbor *parent, struct odmrp_message *reply)
{
	self->odmrp->counters[ODMRP_REPLIES_UNICAST]++;
	reply->reply.unicast = true;
	memcpy(reply->reply.next_hop_mac, parent->mac, MAC_LEN);
}

const struct extension_ops mac_retry_extension = {
	.is_enabled = is_enabled,
	.reply_repeated = reply_repeated,
};
