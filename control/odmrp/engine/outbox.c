/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/engine/outbox.h"

#include <stdlib.h>

#include "control/odmrp/engine/engine.h"

static void
transmit(struct odmrp *odmrp, portset_t ports, const struct odmrp_message *message)
{
	unsigned int port;

	PORTSET_FOREACH(port, ports & engine_ports(odmrp, &message->key)) {
		struct odmrp_message outgoing = *message;

		extensions_sending(odmrp, port, &outgoing);
		odmrp->callbacks.send(odmrp->callbacks.context, port, &outgoing);
	}
}

void
outbox_clear(struct odmrp *odmrp)
{
	struct outbox *outbox = &odmrp->outbox;

	for (unsigned int i = 0; i < outbox->count; i++)
		free(outbox->waiting[i].message);
	outbox->count = 0;
	control_stop(odmrp->control, &outbox->timer);
}

static void
flush(struct odmrp *odmrp)
{
	const struct outbox *outbox = &odmrp->outbox;

	for (unsigned int i = 0; i < outbox->count; i++)
		transmit(odmrp, outbox->waiting[i].ports, outbox->waiting[i].message);
	outbox_clear(odmrp);
}

static void
jitter_elapsed(struct control *control, struct timer *timer)
{
	(void)control;
	flush(CONTAINER_OF(timer, struct odmrp, outbox.timer));
}

static bool
enqueue(struct odmrp *odmrp, portset_t ports, const struct odmrp_message *message)
{
	struct odmrp_message *copy = engine_copy_message(odmrp, message);
	struct outbox *outbox = &odmrp->outbox;

	if (copy == NULL)
		return false;
	if (outbox->count == OUTBOX_CAPACITY) {
		odmrp->counters[ODMRP_JITTER_CUT]++;
		flush(odmrp);
	}
	if (outbox->count == 0) {
		outbox->timer.fire = jitter_elapsed;
		control_arm(odmrp->control, &outbox->timer,
			    control_jitter(odmrp->control, from_ms(odmrp->config.jitter_ms)));
	}
	outbox->waiting[outbox->count].ports = ports;
	outbox->waiting[outbox->count++].message = copy;
	return true;
}

usec_t
outbox_send(struct odmrp *odmrp, portset_t ports, const struct odmrp_message *message)
{
	portset_t delayed = odmrp->config.jitter_ms > 0 ? ports & odmrp->radio_ports : 0;

	if (delayed != 0 && enqueue(odmrp, delayed, message)) {
		transmit(odmrp, ports & ~delayed, message);
		return MAX(odmrp->outbox.timer.at, engine_now(odmrp));
	}
	transmit(odmrp, ports, message);
	return engine_now(odmrp);
}
