/* SPDX-License-Identifier: BSD-3-Clause */

/* A DPDK Ethernet device: finding it, and setting it up within what it offers. */

#ifndef APP_ODMRPD_PORT_DPDK_ETHDEV_H
#define APP_ODMRPD_PORT_DPDK_ETHDEV_H

#include <rte_ethdev.h>

#include "app/odmrpd/port/driver.h"

struct ethdev_queue {
	uint16_t device;
	uint16_t index;
};

/* Zero it before ethdev_attach(). */
struct ethdev {
	bool attached;
	bool started;
	uint16_t id;
	struct rte_eth_dev_info info;
	struct rte_eth_stats counted;
	struct ethdev_queue queues[LINK_MAX_QUEUES];
};

struct ethdev_params {
	unsigned int workers;
	uint32_t mtu;				    /* 0 for Ethernet's usual one */
	struct rte_mempool *pools[LINK_MAX_QUEUES]; /* one for each worker */
};

/* Hot-plugs it unless the EAL has it. -EBUSY if it is attached already, or another errno. */
int ethdev_attach(struct ethdev *ethdev, const char *devargs);
/* Fills in `link`. On a negative errno, `step` says what failed. */
int ethdev_start(struct ethdev *ethdev, const struct ethdev_params *params, struct link *link,
		 const char **step);
/* Stops, closes and unplugs, from whatever point the two above reached. */
void ethdev_detach(struct ethdev *ethdev);

/* Adds what the device has dropped since the last call. */
void ethdev_count(struct ethdev *ethdev, struct link_counters *counters);

void ethdev_xstats(uint16_t id, link_xstat_fn *visit, void *context);

#endif
