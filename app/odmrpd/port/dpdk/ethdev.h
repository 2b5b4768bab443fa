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
	bool closed;
	uint16_t id;
	struct rte_eth_dev_info info;
	struct rte_eth_stats counted;
	struct ethdev_queue queues[LINK_MAX_QUEUES];
};

struct ethdev_params {
	unsigned int workers;
	unsigned int queues;			    /* the most to set up each way */
	uint32_t mtu;				    /* 0 for the one that the device has */
	bool tagged;				    /* it carries VLANs */
	struct rte_mempool *pools[LINK_MAX_QUEUES]; /* one for each worker */
};

/*
 * Finds the device, and hot-plugs it if the EAL does not have it yet. Returns 0, -EEXIST if another
 * link has attached it, -EINPROGRESS while one that has gone is being closed, or what
 * rte_dev_probe() did.
 */
int ethdev_attach(struct ethdev *ethdev, const char *devargs);
/* Whether its driver's name begins so. */
bool ethdev_driven_by(const struct ethdev *ethdev, const char *driver);

/* For a member of a bond, before the bond is attached. */
void ethdev_have_carrier_polled(const struct ethdev *ethdev);

/*
 * The configured MTU, or else the present one. Hardware with a kernel interface has that one's. For
 * a virtual device it may be 0, which stands for Ethernet's usual one.
 */
uint32_t ethdev_choose_mtu(const struct ethdev *ethdev, uint32_t configured);

/* The buffers that each pair of its queues keeps from a pool. */
unsigned int ethdev_queue_buffers(const struct ethdev *ethdev, uint32_t mtu);

/*
 * Starts the device and fills in `link`. On a negative errno, `step` says what failed, and it may
 * be tried again with other parameters.
 */
int ethdev_start(struct ethdev *ethdev, const struct ethdev_params *params, struct link *link,
		 const char **step);
/* The part of ethdev_detach() that talks to the hardware. Any one thread may call it. */
void ethdev_close(struct ethdev *ethdev);

/* Stops, closes and unplugs the device, however far attaching and starting it got. */
void ethdev_detach(struct ethdev *ethdev);

/*
 * Resets a device that asked for it, and leaves it with the EAL for the next ethdev_attach().
 * Unlike plugging it in again, that needs no privileges. If the reset fails, it detaches the
 * device.
 */
void ethdev_reset(struct ethdev *ethdev);

/* Adds what the device has dropped since the last call. */
void ethdev_count(struct ethdev *ethdev, struct link_counters *counters);

void ethdev_xstats(uint16_t id, link_xstat_fn *visit, void *context);

#endif
