/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/ns3/hosts.h"

#include <err.h>
#include <stdlib.h>

#include "tests/ns3/world.h"

#define DATA_PORT 5001
#define DATA_TTL 64
/* Exact periods would let two sources collide every time, or never. */
#define INTERVAL_SPREAD 0.1

/* A datagram that counts. Its payload opens with its place among them, from 1. */
struct record {
	usec_t sent;
	bool *reached; /* by member */
};

static struct traffic traffic;
static struct tally tally;
static struct ip_addr group;
static struct record *records;
static uint32_t record_count;
static unsigned short random_state[3];

static uint32_t
add_record(const struct station *source)
{
	bool *reached = calloc(traffic.members, sizeof(*reached));
	struct record *grown = reallocarray(records, record_count + 1, sizeof(*records));

	if (reached == NULL || grown == NULL)
		errx(EXIT_FAILURE, "out of memory");
	records = grown;
	records[record_count] = (struct record){world_now(), reached};
	tally.expected += traffic.members - (source->node < traffic.members);
	return ++record_count;
}

static void
send_next(void *context)
{
	struct station *source = context;
	double spread = 1 + INTERVAL_SPREAD * (2 * erand48(random_state) - 1);
	bool counts = traffic_is_counted(&traffic, world_now());
	uint32_t payload[PLANE_MTU / sizeof(uint32_t)] = {counts ? add_record(source) : 0};
	struct datagram datagram = {
		.dst = group,
		.protocol = IPPROTO_UDP,
		.ttl = DATA_TTL,
		.src_port = DATA_PORT,
		.dst_port = DATA_PORT,
		.payload = (const uint8_t *)payload,
		.len = traffic.payload,
	};

	station_send(source, &datagram);
	world_call_at(world_now() + (usec_t)(spread * USEC_PER_SEC / traffic.per_second), send_next,
		      source);
}

static void
deliver(const struct station *member, const struct datagram *datagram)
{
	uint32_t place = load32(datagram->payload);
	struct record *record;

	if (place == 0)
		return;
	record = &records[place - 1];
	if (record->reached[member->node]) {
		tally.duplicates++;
		return;
	}
	record->reached[member->node] = true;
	tally.delivered++;
	tally.delay += world_now() - record->sent;
}

void
hosts_start(struct station *stations, unsigned int count, const struct traffic *settings)
{
	uint64_t state = hash_mix(settings->seed + UINT64_C(1), UINT64_C(0xbf58476d1ce4e5b9));

	traffic = *settings;
	memcpy(random_state, &state, sizeof(random_state));
	ip_addr_parse(&group, HOSTS_GROUP);
	for (unsigned int i = 0; i < traffic.members; i++) {
		stations[i].deliver = deliver;
		station_join(&stations[i], &group);
	}
	for (unsigned int i = count - traffic.sources; i < count; i++)
		world_call_at((usec_t)(erand48(random_state) * HOSTS_START_SPREAD), send_next,
			      &stations[i]);
}

struct tally
hosts_stop(void)
{
	for (uint32_t i = 0; i < record_count; i++)
		free(records[i].reached);
	free(records);
	return tally;
}
