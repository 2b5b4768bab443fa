/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/ns3/station.h"

#include <err.h>
#include <math.h>
#include <stdlib.h>

#include "control/odmrp/extensions/mobility/mobility.h"
#include "control/odmrp/inspect.h"
#include "lib/packet/bytes.h"
#include "tests/ns3/world.h"

#define HISTORY_KB 64
#define METRES_PER_DEGREE 111195.0 /* the field lies on the equator */
#define FIX_INTERVAL USEC_PER_SEC

enum {
	HOST_PORT,
	RADIO_PORT,
};

static void wake(void *context);

static usec_t
now(void *context)
{
	(void)context;
	return world_now();
}

static uint32_t
draw(void *context)
{
	struct station *station = context;

	return (uint32_t)jrand48(station->random);
}

static struct router *
router_of(struct station *station)
{
	router_set_time(station->router, world_now());
	return station->router;
}

static void
run(struct station *station)
{
	usec_t next = router_run(router_of(station));

	if (next < station->wakes_at) {
		station->wakes_at = next;
		world_call_at(next, wake, station);
	}
	plane_release(&station->plane);
}

/* Calls are never cancelled, so one that an earlier deadline has overtaken does nothing. */
static void
wake(void *context)
{
	struct station *station = context;

	if (world_now() < station->wakes_at)
		return;
	station->wakes_at = TIME_NEVER;
	run(station);
}

static void
send_control(void *context, unsigned int port, const uint8_t *dst_mac,
	     const struct datagram *datagram)
{
	const struct station *station = context;
	uint8_t ip[PLANE_MTU];
	int len = datagram_write(datagram, ip, sizeof(ip));

	if (port == RADIO_PORT && len > 0)
		world_transmit(station->node, dst_mac, ip, (size_t)len);
}

static void
send_waiting(struct station *station)
{
	for (unsigned int i = 0; i < station->waiting; i++)
		world_transmit(station->node, NULL, station->frames[i].ip, station->frames[i].len);
	station->waiting = 0;
}

static void
jitter_elapsed(void *context)
{
	struct station *station = context;

	if (world_now() >= station->leaves_at)
		send_waiting(station);
}

/* As in the workers: the first to wait draws the time, and the rest leave with it. */
static void
send_later(struct station *station, const struct plane_output *output)
{
	usec_t longest = station->plane.policy.data_jitter_us;

	station->frames[station->waiting].len = output->len;
	memcpy(station->frames[station->waiting++].ip, output->ip, output->len);
	if (station->waiting == JITTER_QUEUE_LEN) {
		send_waiting(station);
	} else if (station->waiting == 1) {
		station->leaves_at =
			world_now() + control_jitter(&station->router->control, longest);
		world_call_at(station->leaves_at, jitter_elapsed, station);
	}
}

static void
emit(void *context, const struct plane_output *output)
{
	struct station *station = context;
	struct datagram datagram;

	if (output->waits)
		send_later(station, output);
	else if (output->port == RADIO_PORT)
		world_transmit(station->node, NULL, output->ip, output->len);
	else if (datagram_read(&datagram, output->ip, output->len) == 0)
		station->deliver(station, &datagram);
}

static void
give_fix(void *context)
{
	struct station *station = context;
	const struct world_place place = world_locate(station->node);
	const struct motion motion = {
		.latitude = place.north_m / METRES_PER_DEGREE,
		.longitude = place.east_m / METRES_PER_DEGREE,
		.speed_mps = fmin(hypot(place.east_mps, place.north_mps), MOTION_MAX_SPEED),
		.course_deg = fmod(360 + atan2(place.east_mps, place.north_mps) * 180 / M_PI, 360),
	};

	odmrp_set_position(router_of(station)->odmrp, POSITION_GPSD, &motion, TIME_NEVER);
	run(station);
	world_call_at(world_now() + FIX_INTERVAL, give_fix, station);
}

/* Routers have 10.0.x.y on the radio and 10.1.x.y towards their hosts, which have 10.2.x.y. */
static struct ip_addr
address(const struct station *station, uint8_t network)
{
	uint8_t bytes[4] = {10, network};

	put_be16(bytes + 2, station->node + 1);
	return ip_addr_from_wire(IP_V4, bytes);
}

static void
add_port(struct station *station, unsigned int port)
{
	bool is_radio = port == RADIO_PORT;
	const struct control_port state = {
		.name = is_radio ? "radio0" : "lan0",
		.role = is_radio ? PORT_MESH : PORT_HOST,
		.medium = is_radio ? MEDIUM_RADIO : MEDIUM_WIRED,
		.up = true,
		.mtu = PLANE_MTU,
		.addr[IP_V4] = address(station, is_radio ? 0 : 1),
	};

	plane_set_port(&station->plane, router_of(station), port, &state);
}

void
station_start(struct station *station, unsigned int node, uint32_t seed,
	      const struct router_config *config)
{
	static const struct plane_ops ops = {now, draw, emit};
	uint64_t state = hash_mix(((uint64_t)seed << 32 | node) + 1, UINT64_C(0x9e3779b97f4a7c15));
	struct control_env env;

	station->node = node;
	station->wakes_at = TIME_NEVER;
	memcpy(station->random, &state, sizeof(station->random));
	plane_init(&station->plane, &ops, HISTORY_KB);
	env = plane_env(&station->plane);
	env.send = send_control;
	station->router = router_create(config, &env, world_now());
	if (station->router == NULL)
		errx(EXIT_FAILURE, "out of memory");
	plane_configure(&station->plane, station->router);
	add_port(station, HOST_PORT);
	add_port(station, RADIO_PORT);
	if (mobility_is_enabled(config->odmrp))
		world_call_at(draw(station) % FIX_INTERVAL, give_fix, station);
	run(station);
}

void
station_stop(struct station *station)
{
	router_destroy(station->router);
	plane_free(&station->plane);
}

void
station_join(struct station *station, const struct ip_addr *group)
{
	const struct session_key any_source = {.group = *group};

	membership_join(router_of(station)->membership, HOST_PORT, &any_source);
	run(station);
}

void
station_send(struct station *station, struct datagram *datagram)
{
	uint8_t ip[PLANE_MTU];
	int len;

	datagram->src = address(station, 2);
	len = datagram_write(datagram, ip, sizeof(ip));
	if (len < 0)
		errx(EXIT_FAILURE, "a payload of %zu bytes exceeds the MTU", datagram->len);
	if (plane_receive(&station->plane, station->router, HOST_PORT, ip, (size_t)len))
		run(station);
}

void
station_receive(struct station *station, const uint8_t *src_mac, const uint8_t *ip, size_t len)
{
	if (is_control_packet(ip, len))
		router_receive(router_of(station), RADIO_PORT, src_mac, ip, len);
	else if (!plane_receive(&station->plane, station->router, RADIO_PORT, ip, len))
		return;
	run(station);
}

bool
is_control_packet(const uint8_t *ip, size_t len)
{
	return len >= IPV4_HEADER_LEN + 4 &&
	       get_be16(ip + IPV4_HEADER_LEN + UDP_DST_PORT) == ODMRP_UDP_PORT;
}
