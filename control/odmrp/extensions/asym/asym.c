/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/asym/asym.h"

#include "control/odmrp/extensions/asym/history.h"
#include "control/odmrp/extensions/asym/own_loop.h"
#include "control/odmrp/extensions/asym/transit.h"

static struct asym *
asym_of(struct extension *self)
{
	return CONTAINER_OF(self, struct asym, base);
}

static void
set_defaults(struct odmrp_config *config)
{
	config->asym = (struct asym_config){
		.enabled = true,
		.loop_hop_limit = 32,
		.max_loop_discoveries = 256,
	};
}

static bool
is_enabled(const struct odmrp_config *config)
{
	return config->asym.enabled;
}

static void
init(struct extension *self)
{
	struct asym *asym = asym_of(self);

	asym->loops = engine_table(self->odmrp, sizeof(struct session_key));
	asym->history = engine_table(self->odmrp, sizeof(struct history_key));
	asym->last_number = engine_random(self->odmrp);
}

static void
release(struct extension *self)
{
	loops_clear(asym_of(self));
	history_clear(asym_of(self));
}

static bool
is_valid(const struct odmrp_message *message)
{
	const struct loop_message *loop = &message->loop;

	if (loop->count == 0 || loop->count > ODMRP_MAX_LOOP || loop->summit > loop->count)
		return false;
	/* A discovery's originator comes first, and each hop adds one router. */
	return message->kind == ODMRP_LOOP_MARKING ||
	       (loop->summit != 1 && loop->count == loop->hop_count + 1 &&
		loop->hop_count <= loop->hop_limit);
}

/*
 * Loop messages are taken from blacklisted neighbours too: theirs are the very one-way links that a
 * loop is to use.
 */
static void
received(struct extension *self, struct neighbor *from, const struct odmrp_message *message)
{
	struct asym *asym = asym_of(self);
	bool heads_list;

	if (message->kind != ODMRP_LOOP_DISCOVERY && message->kind != ODMRP_LOOP_MARKING)
		return;
	if (!is_valid(message)) {
		self->odmrp->counters[ODMRP_LOOP_INVALID]++;
		return;
	}
	if (engine_ports(self->odmrp, &message->key) == 0)
		return;

	heads_list = engine_owns_address(self->odmrp, &message->loop.list[0]);
	if (message->kind == ODMRP_LOOP_MARKING) {
		if (heads_list && !loop_marking_returned(asym, message))
			transit_marking(asym, from, message);
	} else if (heads_list) {
		loop_discovery_returned(asym, message);
	} else {
		transit_discovery(asym, message);
	}
}

static bool
reply_due(struct extension *self, struct session *session)
{
	return loop_reuse(asym_of(self), session);
}

static bool
reply_failed(struct extension *self, struct session *session)
{
	return loop_seek(asym_of(self), session);
}

const struct extension_ops asym_extension = {
	.set_defaults = set_defaults,
	.size = sizeof(struct asym),
	.is_enabled = is_enabled,
	.init = init,
	.release = release,
	.received = received,
	.reply_due = reply_due,
	.reply_failed = reply_failed,
};
