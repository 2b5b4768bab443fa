/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/wire/auth/replay.h"

#include <stdlib.h>

void
replay_init(struct replay *replay)
{
	replay->senders = (struct table){.key_len = sizeof(struct replay_key)};
	TAILQ_INIT(&replay->by_silence);
}

static void
forget(struct replay *replay, struct replay_sender *sender)
{
	TAILQ_REMOVE(&replay->by_silence, sender, by_silence);
	table_remove(&replay->senders, &sender->entry);
	free(sender);
}

void
replay_clear(struct replay *replay)
{
	struct replay_sender *sender;

	TABLE_FOREACH(sender, &replay->senders)
		forget(replay, sender);
}

struct replay_sender *
replay_add(struct replay *replay, const struct replay_key *key, uint32_t limit, int64_t forgettable)
{
	struct replay_sender *sender = TAILQ_FIRST(&replay->by_silence);

	while (table_count(&replay->senders) >= limit) {
		struct replay_sender *quietest = sender;

		if (quietest == NULL || (int64_t)quietest->heard_at > forgettable)
			return NULL;
		sender = TAILQ_NEXT(quietest, by_silence);
		forget(replay, quietest);
	}
	sender = table_insert(&replay->senders, sizeof(*sender),
			      offsetof(struct replay_sender, key), key);
	if (sender != NULL)
		TAILQ_INSERT_TAIL(&replay->by_silence, sender, by_silence);
	return sender;
}

bool
replay_is_new(const struct replay_sender *sender, uint32_t number)
{
	uint32_t behind = sender->highest - number;

	return number > sender->highest ||
	       (behind < REPLAY_WINDOW && !(sender->heard >> behind & 1));
}

void
replay_record(struct replay *replay, struct replay_sender *sender, uint32_t number, usec_t now)
{
	if (number > sender->highest) {
		uint32_t ahead = number - sender->highest;

		sender->heard = ahead < REPLAY_WINDOW ? sender->heard << ahead : 0;
		sender->highest = number;
	}
	sender->heard |= UINT64_C(1) << (sender->highest - number);
	sender->heard_at = now;
	TAILQ_REMOVE(&replay->by_silence, sender, by_silence);
	TAILQ_INSERT_TAIL(&replay->by_silence, sender, by_silence);
}
