/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Attaches a DPDK Ethernet device, and sets it up within what it offers. Both device.c and the
 * AF_XDP driver build on this.
 */

#ifndef APP_ODMRPD_PORT_DPDK_ETHDEV_H
#define APP_ODMRPD_PORT_DPDK_ETHDEV_H

#include <rte_ethdev.h>

#include "app/odmrpd/port/driver.h"

struct ethdev_queue {
	uint16_t device;
	uint16_t index;
};

/* Must be zeroed before ethdev_attach(). */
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

/*
 * Finds the device, and hot-plugs it if the EAL does not have it yet. Returns 0, -EBUSY if another
 * link has attached it, or another negative errno.
 */
int ethdev_attach(struct ethdev *ethdev, const char *devargs);
/* Starts the device and fills in `link`. On a negative errno, `step` says what failed. */
int ethdev_start(struct ethdev *ethdev, const struct ethdev_params *params, struct link *link,
		 const char **step);
/* Stops, closes and unplugs the device, however far attaching and starting it got. */
void ethdev_detach(struct ethdev *ethdev);

/* Adds what the device has dropped since the last call. */
void ethdev_count(struct ethdev *ethdev, struct link_counters *counters);

void ethdev_xstats(uint16_t id, link_xstat_fn *visit, void *context);

#endif
