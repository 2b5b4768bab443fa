/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * One run: reads a scenario as JSON from its argument, and prints what it counted as JSON.
 * scripts/simulate is the way to use it, and checks what users ask for.
 */

#include <err.h>
#include <stdlib.h>

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/config/set.h"
#include "control/odmrp/inspect.h"
#include "tests/ns3/hosts.h"
#include "tests/ns3/world.h"

/* How long the last datagram that counts may take. The sources go on meanwhile. */
#define DRAIN (2 * USEC_PER_SEC)

#define PORTS "ports = ( { name = \"radio0\"; role = \"mesh\"; interface = \"wlan0\"; } );"
#define FLOOD "protocol = { flood = \"" HOSTS_GROUP "\"; };"

struct air {
	json_int_t frames;
	json_int_t bytes;
};

static struct traffic traffic;
static struct station *stations;
static struct air control_air;
static struct air data_air;

static void
received(unsigned int node, const uint8_t *src_mac, const uint8_t *ip, size_t len)
{
	station_receive(&stations[node], src_mac, ip, len);
}

/* Only replies are ever framed for one neighbour, so 802.11's acknowledgements are control too. */
static void
on_air(size_t frame_len, const uint8_t *ip, size_t len)
{
	struct air *air = len == 0 || is_control_packet(ip, len) ? &control_air : &data_air;

	if (!traffic_is_counted(&traffic, world_now()))
		return;
	air->frames++;
	air->bytes += (json_int_t)frame_len;
}

/* `keys` has the daemon's own, with their values as `odmrpctl set` takes them. */
static struct config *
configure(bool flood, json_t *keys)
{
	const char *text = flood ? PORTS FLOOD : PORTS;
	struct config_error error;
	struct config *config = config_parse("scenario", text, strlen(text), &error);
	const char *key;
	json_t *value;

	if (config == NULL)
		errx(EXIT_FAILURE, "%s", error.line);
	json_object_foreach(keys, key, value) {
		if (!json_is_string(value))
			errx(EXIT_FAILURE, "the value of %s must be a string", key);
		if (config_set(config, key, json_string_value(value), &error) < 0)
			errx(EXIT_FAILURE, "%s", error.line);
	}
	return config;
}

/* A mesh has its full size only when its first forwarders expire. */
static usec_t
settling_time(const struct config *config)
{
	const struct odmrp_config *odmrp = &config->odmrp;
	usec_t lifetime = odmrp->forwarding_timeout_ms * USEC_PER_MS;

	if (mobility_is_enabled(odmrp))
		lifetime = lifetime * odmrp->mobility.max_refresh_ms / odmrp->refresh_interval_ms;
	return HOSTS_START_SPREAD + lifetime;
}

static struct config *
read_scenario(json_t *scenario, struct world_config *world)
{
	struct config *config;
	double warm_up_s;
	double duration_s;
	double speed_kmh;
	double one_way_percent;
	json_error_t error;
	json_t *trace;
	json_t *keys;
	int flood;

	if (json_unpack_ex(scenario, &error, JSON_STRICT,
			   "{s:i s:i s:F s:F s:F s:o s:F s:F s:i s:i s:F s:i s:F s:F s:b s:o}",
			   "routers", &world->nodes, "seed", &world->seed, "width_m",
			   &world->width_m, "height_m", &world->height_m, "speed_kmh", &speed_kmh,
			   "trace", &trace, "range_m", &world->range_m, "one_way_percent",
			   &one_way_percent, "sources", &traffic.sources, "members",
			   &traffic.members, "rate_pps", &traffic.per_second, "payload_bytes",
			   &traffic.payload, "warm_up_s", &warm_up_s, "duration_s", &duration_s,
			   "flood", &flood, "keys", &keys) < 0)
		errx(EXIT_FAILURE, "bad scenario: %s", error.text);
	if (traffic.sources > world->nodes || traffic.members > world->nodes)
		errx(EXIT_FAILURE, "bad scenario: more sources or members than routers");
	if (traffic.payload < sizeof(uint32_t) || traffic.per_second <= 0)
		errx(EXIT_FAILURE, "bad scenario: the payload or the rate is too small");
	world->speed_mps = speed_kmh / 3.6;
	world->one_way = one_way_percent / 100;
	world->trace = json_string_value(trace);
	traffic.seed = world->seed;
	config = configure(flood, keys);
	traffic.begin = warm_up_s > 0 ? (usec_t)(warm_up_s * USEC_PER_SEC) : settling_time(config);
	traffic.end = traffic.begin + (usec_t)(duration_s * USEC_PER_SEC);
	return config;
}

/* Of all routers, and of the whole run. */
static json_t *
sum_counters(unsigned int count)
{
	json_t *sums = json_object();

	for (unsigned int counter = 0; counter < ODMRP_COUNTER_COUNT; counter++) {
		uint64_t sum = 0;

		for (unsigned int i = 0; i < count; i++)
			sum += odmrp_counters(stations[i].router->odmrp)[counter];
		json_object_set_new(sums, odmrp_counter_info[counter].name,
				    json_integer((json_int_t)sum));
	}
	return sums;
}

static void
print_result(const struct tally *tally, unsigned int count)
{
	json_t *result =
		json_pack("{s:I s:I s:I s:I s:I s:I s:I s:I s:o}", "expected",
			  (json_int_t)tally->expected, "delivered", (json_int_t)tally->delivered,
			  "duplicates", (json_int_t)tally->duplicates, "delay_sum_us",
			  (json_int_t)tally->delay, "control_frames", control_air.frames,
			  "control_bytes", control_air.bytes, "data_frames", data_air.frames,
			  "data_bytes", data_air.bytes, "counters", sum_counters(count));

	if (json_dumpf(result, stdout, 0) < 0 || puts("") < 0 || fflush(stdout) != 0)
		errx(EXIT_FAILURE, "cannot write the result");
	json_decref(result);
}

static void
simulate(const struct world_config *world, const struct config *config)
{
	const struct router_config router = {&config->odmrp, &config->wire, &config->membership};
	struct tally tally;

	stations = calloc(world->nodes, sizeof(*stations));
	if (stations == NULL)
		errx(EXIT_FAILURE, "out of memory");
	world_create(world);
	for (unsigned int node = 0; node < world->nodes; node++)
		station_start(&stations[node], node, world->seed, &router);
	hosts_start(stations, world->nodes, &traffic);
	world_run(traffic.end + DRAIN);

	tally = hosts_stop();
	print_result(&tally, world->nodes);
	for (unsigned int node = 0; node < world->nodes; node++)
		station_stop(&stations[node]);
	free(stations);
}

int
main(int argc, char **argv)
{
	struct world_config world = {.received = received, .on_air = on_air};
	struct config *config;
	json_error_t error;
	json_t *scenario;

	if (argc != 2)
		errx(EXIT_FAILURE, "give one scenario, as JSON; scripts/simulate does that");
	scenario = json_loads(argv[1], 0, &error);
	if (scenario == NULL)
		errx(EXIT_FAILURE, "bad scenario: %s", error.text);
	config = read_scenario(scenario, &world);
	simulate(&world, config);
	config_free(config);
	json_decref(scenario);
	return EXIT_SUCCESS;
}
