/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/dpdk/ethdev_rss.h"

#include <stdlib.h>

#include <rte_flow.h>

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
	conf->rxmode.mq_mode = RTE_ETH_MQ_RX_RSS;
	/* A device that gives no size for its key takes none from us. */
	if (info->hash_key_size == 0)
		return;
	memcpy(key, rss_key, sizeof(rss_key));
	rss->rss_key = key;
	rss->rss_key_len = info->hash_key_size;
}

/* Has a device hash UDP by its addresses alone. The plain type would hash the ports too. */
static bool
spread_udp(uint16_t id, enum rte_flow_item_type family, uint64_t type)
{
	const struct rte_flow_item pattern[] = {
		{.type = RTE_FLOW_ITEM_TYPE_ETH},
		{.type = family},
		{.type = RTE_FLOW_ITEM_TYPE_UDP},
		{.type = RTE_FLOW_ITEM_TYPE_END},
	};
	const struct rte_flow_action_rss rss = {
		.types = type | RTE_ETH_RSS_L3_SRC_ONLY | RTE_ETH_RSS_L3_DST_ONLY,
	};
	const struct rte_flow_action actions[] = {
		{.type = RTE_FLOW_ACTION_TYPE_RSS, .conf = &rss},
		{.type = RTE_FLOW_ACTION_TYPE_END},
	};
	struct rte_flow_error error;

	/* The rule ends when the device closes. */
	return rte_flow_create(id, &(struct rte_flow_attr){.ingress = 1}, pattern, actions,
			       &error) != NULL;
}

/* i40e has no type for all of IP. Those that it has leave out UDP, which one queue then gets. */
static void
cover_udp(uint16_t id, const struct rte_eth_dev_info *info)
{
	uint64_t types = info->flow_type_rss_offloads;

	if ((types & RTE_ETH_RSS_IPV4) || !(types & RTE_ETH_RSS_NONFRAG_IPV4_UDP))
		return;
	if (!spread_udp(id, RTE_FLOW_ITEM_TYPE_IPV4, RTE_ETH_RSS_NONFRAG_IPV4_UDP) ||
	    !spread_udp(id, RTE_FLOW_ITEM_TYPE_IPV6, RTE_ETH_RSS_NONFRAG_IPV6_UDP))
		log_line(
			RTE_LOG_NOTICE,
			"device %s cannot spread UDP by its addresses, so one worker receives it all",
			rte_dev_name(info->device));
}

static void
set_table(uint16_t id, const struct rte_eth_dev_info *info, unsigned int workers,
	  unsigned int queues)
{
	struct rte_eth_rss_reta_entry64 *groups;
	int ret = -ENOMEM;

	if (info->reta_size == 0)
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

void
ethdev_rss_spread(uint16_t id, const struct rte_eth_dev_info *info, unsigned int workers,
		  unsigned int queues)
{
	if ((info->flow_type_rss_offloads & RTE_ETH_RSS_IP) == 0)
		return;
	set_table(id, info, workers, queues);
	cover_udp(id, info);
}
