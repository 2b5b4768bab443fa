/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Receive-side scaling on the address pair, alike on every device, so that a session's packets
 * reach the worker that owns it. Where a device does otherwise, the workers hand them over.
 */

#ifndef APP_ODMRPD_PORT_DPDK_ETHDEV_RSS_H
#define APP_ODMRPD_PORT_DPDK_ETHDEV_RSS_H

#include <rte_ethdev.h>

/* Adds RSS to a configuration, as far as the device offers it. */
void ethdev_rss_request(const struct rte_eth_dev_info *info, struct rte_eth_conf *conf);

/* Completes the set-up of a device that has started: its redirection table, and any flow rules. */
void ethdev_rss_spread(uint16_t id, const struct rte_eth_dev_info *info, unsigned int workers,
		       unsigned int queues);

#endif
