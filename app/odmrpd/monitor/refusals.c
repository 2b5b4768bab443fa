/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/monitor/refusals.h"

/* A sample is kept long enough for a slow sender to send, and be sampled, again. */
#define REFUSAL_LIFETIME (30 * USEC_PER_SEC)

static bool
is_about(const struct refusal *refusal, const struct session_key *key)
{
	return memcmp(&refusal->key, key, sizeof(*key)) == 0;
}

/* The index of the stream's own entry, or else of the oldest entry. */
static unsigned int
place_of(const struct refusals *refusals, const struct session_key *key)
{
	unsigned int oldest = 0;

	for (unsigned int i = 0; i < MAX_REFUSALS; i++) {
		if (is_about(&refusals->entries[i], key))
			return i;
		if (refusals->entries[i].at < refusals->entries[oldest].at)
			oldest = i;
	}
	return oldest;
}

void
refusals_note(struct refusals *refusals, const struct datapath *datapath, usec_t now,
	      struct refusal sample)
{
	struct refusal *place = &refusals->entries[place_of(refusals, &sample.key)];
	uint64_t before = is_about(place, &sample.key) ? place->packets : 0;
	struct session_stats stats = {0};

	datapath_session_stats(datapath, &sample.key, &stats);
	sample.packets = stats.packets;
	sample.flowing = stats.packets > before;
	sample.at = now;
	*place = sample;
}

const struct refusal *
refusals_find(const struct refusals *refusals, usec_t now, const struct session_key *key)
{
	const struct refusal *refusal = &refusals->entries[place_of(refusals, key)];

	if (!is_about(refusal, key) || refusal->at == 0 || now - refusal->at >= REFUSAL_LIFETIME)
		return NULL;
	return refusal;
}

void
refusals_forget_port(struct refusals *refusals, unsigned int port)
{
	for (unsigned int i = 0; i < MAX_REFUSALS; i++) {
		if (refusals->entries[i].port == port)
			refusals->entries[i] = (struct refusal){0};
	}
}
