/* SPDX-License-Identifier: BSD-3-Clause */

/* ns-3, as C sees it: a clock, and moving nodes with an 802.11 radio each. A process has one. */

#ifndef TESTS_NS3_WORLD_H
#define TESTS_NS3_WORLD_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct world_config {
	unsigned int nodes;
	uint32_t seed;
	double width_m;
	double height_m;
	double speed_mps;
	const char *trace; /* ns-2 movements, in place of the last three; or NULL */
	double range_m;
	double one_way; /* the share of pairs in which only one node hears the other */

	void (*received)(unsigned int node, const uint8_t *src_mac, const uint8_t *ip, size_t len);
	/* Each frame as it goes on the air. `len` is 0 for an acknowledgement. */
	void (*on_air)(size_t frame_len, const uint8_t *ip, size_t len);
};

struct world_place {
	double east_m;
	double north_m;
	double east_mps;
	double north_mps;
};

void world_create(const struct world_config *settings);
/* Runs until then, and ends the world. Times are in microseconds. */
void world_run(uint64_t until);
uint64_t world_now(void);
void world_call_at(uint64_t time, void (*call)(void *), void *context);

/* Queues an IPv4 packet. `dst_mac` is NULL for multicast. */
void world_transmit(unsigned int node, const uint8_t *dst_mac, const uint8_t *ip, size_t len);
struct world_place world_locate(unsigned int node);

#ifdef __cplusplus
}
#endif

#endif
