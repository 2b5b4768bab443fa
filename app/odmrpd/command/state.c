/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/state.h"

/* Long enough for a slow sender, and for the workers' sampling to come round to it. */
#define REFUSAL_LIFETIME (30 * USEC_PER_SEC)

const struct counter_info command_counter_info[] = {COMMAND_COUNTERS(COUNTER_INFO)};

static bool
is_about(const struct refusal *refusal, const struct session_key *key)
{
	return memcmp(&refusal->key, key, sizeof(*key)) == 0;
}

/* The stream's own entry, or else the oldest. */
static unsigned int
place_of(const struct command_state *memory, const struct session_key *key)
{
	unsigned int oldest = 0;

	for (unsigned int i = 0; i < MAX_REFUSALS; i++) {
		if (is_about(&memory->refusals[i], key))
			return i;
		if (memory->refusals[i].at < memory->refusals[oldest].at)
			oldest = i;
	}
	return oldest;
}

void
memory_note_refusal(struct command_state *memory, const struct daemon *daemon,
		    struct refusal sample)
{
	struct refusal *place = &memory->refusals[place_of(memory, &sample.key)];
	uint64_t before = is_about(place, &sample.key) ? place->packets : 0;
	struct session_stats stats = {0};

	datapath_session_stats(daemon->datapath, &sample.key, &stats);
	sample.packets = stats.packets;
	sample.flowing = stats.packets > before;
	sample.at = daemon->router->control.now;
	*place = sample;
}

const struct refusal *
memory_refusal(const struct command_state *memory, const struct control *control,
	       const struct session_key *key)
{
	const struct refusal *refusal = &memory->refusals[place_of(memory, key)];

	if (!is_about(refusal, key) || refusal->at == 0 ||
	    control->now - refusal->at >= REFUSAL_LIFETIME)
		return NULL;
	return refusal;
}

void
memory_forget_port(struct command_state *memory, const struct daemon *daemon, unsigned int port)
{
	datapath_port_stats(daemon->datapath, port, &memory->cleared_ports[port]);
	memset(memory->cleared_links[port], 0, sizeof(memory->cleared_links[port]));
	for (unsigned int i = 0; i < MAX_REFUSALS; i++) {
		if (memory->refusals[i].port == port)
			memory->refusals[i] = (struct refusal){0};
	}
}
