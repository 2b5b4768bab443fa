/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/dpdk/ethdev_rss.h"

#include <stdlib.h>

#include "app/odmrpd/log.h"
#include "lib/datapath/rss.h"

/* The hash leaves out UDP and TCP ports: fragments have none, and one session may use many. */
void
ethdev_rss_request(const struct rte_eth_dev_info *info, struct rte_eth_conf *conf)
{
	/* Static, as drivers keep the pointer. Hashing two addresses uses only the key's start. */
	static uint8_t key[UINT8_MAX];
	struct rte_eth_rss_conf *rss = &conf->rx_adv_conf.rss_conf;

	rss->rss_hf = info->flow_type_rss_offloads & RTE_ETH_RSS_IP;
	if (rss->rss_hf == 0)
		return;
	memcpy(key, rss_key, sizeof(rss_key));
	conf->rxmode.mq_mode = RTE_ETH_MQ_RX_RSS;
	rss->rss_key = key;
	rss->rss_key_len = info->hash_key_size != 0 ? info->hash_key_size : sizeof(rss_key);
}

void
ethdev_rss_spread(uint16_t id, const struct rte_eth_dev_info *info, unsigned int workers,
		  unsigned int queues)
{
	struct rte_eth_rss_reta_entry64 *groups;
	int ret = -ENOMEM;

	if (info->reta_size == 0 || (info->flow_type_rss_offloads & RTE_ETH_RSS_IP) == 0)
		return;
	groups = calloc(info->reta_size / RTE_ETH_RETA_GROUP_SIZE + 1, sizeof(*groups));
	if (groups != NULL) {
		for (unsigned int i = 0; i < info->reta_size; i++) {
			struct rte_eth_rss_reta_entry64 *group =
				&groups[i / RTE_ETH_RETA_GROUP_SIZE];

			group->mask |= RTE_BIT64(i % RTE_ETH_RETA_GROUP_SIZE);
			group->reta[i % RTE_ETH_RETA_GROUP_SIZE] = rss_queue(i, workers) % queues;
		}
		ret = rte_eth_dev_rss_reta_update(id, groups, info->reta_size);
	}
	if (ret < 0)
		log_line(RTE_LOG_NOTICE,
			 "device %s keeps its own RSS table (%s), so workers will hand over more",
			 rte_dev_name(info->device), strerror(-ret));
	free(groups);
}
