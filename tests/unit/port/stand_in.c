/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/unit/port/stand_in.h"

#include <errno.h>
#include <net/if.h>

#include <rte_bus.h>
#include <rte_flow.h>
#include <rte_timer.h>

#include "app/odmrpd/port/kernel/netlink.h"
#include "tests/unit/unit.h"

#define RSS_L4                                                                                     \
	(RTE_ETH_RSS_NONFRAG_IPV4_TCP | RTE_ETH_RSS_NONFRAG_IPV4_UDP |                             \
	 RTE_ETH_RSS_NONFRAG_IPV6_TCP | RTE_ETH_RSS_NONFRAG_IPV6_UDP)
#define RSS_WHOLE_IP (RTE_ETH_RSS_IPV4 | RTE_ETH_RSS_IPV6)
#define RSS_REST_OF_IP                                                                             \
	(RTE_ETH_RSS_FRAG_IPV4 | RTE_ETH_RSS_NONFRAG_IPV4_OTHER | RTE_ETH_RSS_FRAG_IPV6 |          \
	 RTE_ETH_RSS_NONFRAG_IPV6_OTHER)
#define USUAL_OFFLOADS (RTE_ETH_RX_OFFLOAD_SCATTER | RTE_ETH_RX_OFFLOAD_VLAN_FILTER)
#define MOST_POSTED 16384

const struct nic_model nic_bnxt = {"net_bnxt", RSS_WHOLE_IP | RSS_L4, 40,
				   9574,       USUAL_OFFLOADS,	      .scatter_rings = 4};
const struct nic_model nic_ena = {
	"net_ena",	     RSS_L4, 40, 9216, RTE_ETH_RX_OFFLOAD_SCATTER, .mtu_only_by_call = true,
	.has_watchdog = true};
const struct nic_model nic_i40e = {"net_i40e", RSS_REST_OF_IP | RSS_L4, 52,
				   9702,       USUAL_OFFLOADS,		.most_vlans = 4096};
const struct nic_model nic_iavf = {"net_iavf",
				   RSS_WHOLE_IP | RSS_REST_OF_IP | RSS_L4,
				   52,
				   9702,
				   USUAL_OFFLOADS,
				   .untrusted = true,
				   .strips_after_new_vlan = true,
				   .most_groups = 16,
				   .most_vlans = 8};
/* With a host that leaves it less room than usual. */
const struct nic_model nic_ixgbevf = {
	"net_ixgbe_vf",	   RSS_WHOLE_IP | RSS_L4, 40, 9706, USUAL_OFFLOADS,
	.untrusted = true, .most_groups = 5};
const struct nic_model nic_mlx5 = {"mlx5_pci",
				   RSS_WHOLE_IP | RSS_REST_OF_IP | RSS_L4,
				   40,
				   9978,
				   USUAL_OFFLOADS,
				   .has_kernel_interface = true,
				   .most_vlans = 128};
const struct nic_model nic_vmxnet3 = {"net_vmxnet3", RSS_WHOLE_IP,   0,
				      9000,	     USUAL_OFFLOADS, .queues_power_of_two = true};

struct stand_in stand_in;

static struct {
	rte_eth_dev_cb_fn function;
	void *context;
} callbacks[RTE_ETH_EVENT_MAX];

/* The buffers in each device's receive rings. */
static struct {
	unsigned int count;
	struct rte_mbuf *buffers[MOST_POSTED];
} posted[RTE_MAX_ETHPORTS];

static struct rte_timer watchdog;

/* meson.build finds these names, and has the linker wrap them. */
#define WRAPPED(function)                                                                          \
	__typeof__(function) real_##function __asm__("__real_" #function);                         \
	__typeof__(function) wrap_##function __asm__("__wrap_" #function)

WRAPPED(netlink_get_interface);
WRAPPED(rte_bus_name);
WRAPPED(rte_eth_allmulticast_enable);
WRAPPED(rte_eth_dev_callback_register);
WRAPPED(rte_eth_dev_configure);
WRAPPED(rte_eth_dev_get_vlan_offload);
WRAPPED(rte_eth_dev_info_get);
WRAPPED(rte_eth_dev_reset);
WRAPPED(rte_eth_dev_rss_reta_update);
WRAPPED(rte_eth_dev_set_mc_addr_list);
WRAPPED(rte_eth_dev_set_mtu);
WRAPPED(rte_eth_dev_set_vlan_offload);
WRAPPED(rte_eth_dev_start);
WRAPPED(rte_eth_dev_stop);
WRAPPED(rte_eth_dev_vlan_filter);
WRAPPED(rte_eth_promiscuous_enable);
WRAPPED(rte_eth_promiscuous_get);
WRAPPED(rte_eth_rx_queue_setup);
WRAPPED(rte_flow_create);

bool
stand_in_hears_group(const char *group)
{
	struct ip_addr addr = addr_of(group);
	uint8_t mac[MAC_LEN];

	ip_group_mac(&addr, mac);
	for (unsigned int i = 0; i < stand_in.group_count; i++) {
		if (memcmp(stand_in.groups[i].addr_bytes, mac, MAC_LEN) == 0)
			return true;
	}
	return stand_in.all_multicast || stand_in.promiscuous;
}

void
stand_in_raise(enum rte_eth_event_type event)
{
	if (callbacks[event].function != NULL)
		callbacks[event].function(stand_in.id, event, callbacks[event].context, NULL);
}

int
wrap_rte_eth_dev_callback_register(uint16_t id, enum rte_eth_event_type event,
				   rte_eth_dev_cb_fn function, void *context)
{
	callbacks[event].function = function;
	callbacks[event].context = context;
	return real_rte_eth_dev_callback_register(id, event, function, context);
}

const char *
wrap_rte_bus_name(const struct rte_bus *bus __rte_unused)
{
	return "pci";
}

int
wrap_netlink_get_interface(const char *name __rte_unused, struct kernel_interface *interface)
{
	*interface = (struct kernel_interface){.mtu = STAND_IN_KERNEL_MTU};
	return 0;
}

int
wrap_rte_eth_dev_info_get(uint16_t id, struct rte_eth_dev_info *info)
{
	const struct nic_model *model = stand_in.model;
	int ret = real_rte_eth_dev_info_get(id, info);

	info->driver_name = model->driver;
	info->flow_type_rss_offloads = model->rss_types;
	info->hash_key_size = model->rss_key_size;
	info->max_mtu = model->max_mtu;
	info->rx_offload_capa = model->rx_offloads;
	info->if_index = model->has_kernel_interface ? if_nametoindex("lo") : 0;
	return ret;
}

int
wrap_rte_eth_dev_configure(uint16_t id, uint16_t rx_queues, uint16_t tx_queues,
			   const struct rte_eth_conf *conf)
{
	const struct rte_eth_rss_conf *rss = &conf->rx_adv_conf.rss_conf;
	const struct nic_model *model = stand_in.model;

	/* DPDK itself checks the key's length from 23.11 on. */
	if ((model->queues_power_of_two && !rte_is_power_of_2(rx_queues)) ||
	    (rss->rss_key != NULL && rss->rss_key_len != model->rss_key_size) ||
	    (rss->rss_hf & ~model->rss_types) != 0 ||
	    (conf->rxmode.offloads & ~model->rx_offloads) != 0)
		return -EINVAL;
	stand_in = (struct stand_in){
		.model = model,
		.id = id,
		.starts = stand_in.starts,
		.resets = stand_in.resets,
		.rx_queues = rx_queues,
		.mtu = model->mtu_only_by_call || conf->rxmode.mtu == 0 ? RTE_ETHER_MTU
									: conf->rxmode.mtu,
		.conf = *conf,
		.vlan_offloads = conf->rxmode.offloads & RTE_ETH_RX_OFFLOAD_VLAN_FILTER
					 ? RTE_ETH_VLAN_FILTER_OFFLOAD
					 : 0,
	};
	return real_rte_eth_dev_configure(id, rx_queues, tx_queues, &(struct rte_eth_conf){0});
}

int
wrap_rte_eth_dev_set_mtu(uint16_t id __rte_unused, uint16_t mtu)
{
	stand_in.mtu = mtu;
	return 0;
}

int
wrap_rte_eth_rx_queue_setup(uint16_t id, uint16_t queue, uint16_t descriptors, unsigned int node,
			    const struct rte_eth_rxconf *conf, struct rte_mempool *pool)
{
	bool scatters = (stand_in.conf.rxmode.offloads & RTE_ETH_RX_OFFLOAD_SCATTER) != 0;
	unsigned int count = descriptors * (1 + (scatters ? stand_in.model->scatter_rings : 0));

	assert_in_range(posted[id].count + count, 1, MOST_POSTED);
	if (rte_pktmbuf_alloc_bulk(pool, posted[id].buffers + posted[id].count, count) != 0)
		return -ENOMEM;
	posted[id].count += count;
	return real_rte_eth_rx_queue_setup(id, queue, descriptors, node, conf, pool);
}

static void
check_for_hang(struct rte_timer *timer __rte_unused, void *context __rte_unused)
{
	if (stand_in.hung)
		stand_in_raise(RTE_ETH_EVENT_INTR_RESET);
}

int
wrap_rte_eth_dev_start(uint16_t id)
{
	stand_in.starts++;
	if (stand_in.model->has_watchdog) {
		rte_timer_subsystem_init();
		rte_timer_init(&watchdog);
		rte_timer_reset(&watchdog, 1, PERIODICAL, rte_lcore_id(), check_for_hang, NULL);
	}
	return real_rte_eth_dev_start(id);
}

int
wrap_rte_eth_dev_stop(uint16_t id)
{
	if (stand_in.model->has_watchdog)
		rte_timer_stop_sync(&watchdog);
	rte_pktmbuf_free_bulk(posted[id].buffers, posted[id].count);
	posted[id].count = 0;
	return real_rte_eth_dev_stop(id);
}

int
wrap_rte_eth_dev_reset(uint16_t id)
{
	stand_in.resets++;
	return wrap_rte_eth_dev_stop(id);
}

int
wrap_rte_eth_allmulticast_enable(uint16_t id __rte_unused)
{
	stand_in.all_multicast = !stand_in.model->untrusted;
	return 0;
}

int
wrap_rte_eth_promiscuous_enable(uint16_t id __rte_unused)
{
	stand_in.promiscuous = !stand_in.model->untrusted;
	return 0;
}

int
wrap_rte_eth_promiscuous_get(uint16_t id __rte_unused)
{
	return stand_in.promiscuous;
}

int
wrap_rte_eth_dev_set_mc_addr_list(uint16_t id __rte_unused, struct rte_ether_addr *macs,
				  uint32_t count)
{
	if (count > stand_in.model->most_groups)
		return -EINVAL;
	memcpy(stand_in.groups, macs, count * sizeof(*macs));
	stand_in.group_count = count;
	return 0;
}

int
wrap_rte_eth_dev_rss_reta_update(uint16_t id __rte_unused, struct rte_eth_rss_reta_entry64 *table,
				 uint16_t size)
{
	for (unsigned int i = 0; i < size; i++)
		assert_true(table[i / RTE_ETH_RETA_GROUP_SIZE].reta[i % RTE_ETH_RETA_GROUP_SIZE] <
			    stand_in.rx_queues);
	return 0;
}

int
wrap_rte_eth_dev_get_vlan_offload(uint16_t id __rte_unused)
{
	return stand_in.vlan_offloads;
}

/* Only a change reaches the driver. */
int
wrap_rte_eth_dev_set_vlan_offload(uint16_t id __rte_unused, int offloads)
{
	if ((offloads ^ stand_in.vlan_offloads) & RTE_ETH_VLAN_STRIP_OFFLOAD)
		stand_in.strips_tags = (offloads & RTE_ETH_VLAN_STRIP_OFFLOAD) != 0;
	stand_in.vlan_offloads = offloads;
	return 0;
}

int
wrap_rte_eth_dev_vlan_filter(uint16_t id __rte_unused, uint16_t vlan, int on)
{
	if (!(stand_in.vlan_offloads & RTE_ETH_VLAN_FILTER_OFFLOAD))
		return -ENOSYS;
	if (on && stand_in.vlan_count == stand_in.model->most_vlans)
		return -EPERM;
	if (vlan_set_has(&stand_in.vlans, vlan) != (on != 0)) {
		vlan_set_flip(&stand_in.vlans, vlan);
		stand_in.vlan_count += on ? 1 : -1;
		stand_in.strips_tags |= on && stand_in.model->strips_after_new_vlan;
	}
	return 0;
}

/* As i40e does: naming a part of the IP header, and no port, takes the ports out of the hash. */
struct rte_flow *
wrap_rte_flow_create(uint16_t id __rte_unused, const struct rte_flow_attr *attr __rte_unused,
		     const struct rte_flow_item pattern[] __rte_unused,
		     const struct rte_flow_action actions[],
		     struct rte_flow_error *error __rte_unused)
{
	const uint64_t addresses = RTE_ETH_RSS_L3_SRC_ONLY | RTE_ETH_RSS_L3_DST_ONLY;
	const struct rte_flow_action_rss *rss = actions[0].conf;

	assert_int_equal(actions[0].type, RTE_FLOW_ACTION_TYPE_RSS);
	if (rss->queue != NULL)
		return NULL;
	stand_in.flow_rss_types |= rss->types;
	stand_in.flow_hashes_ports |= (rss->types & addresses) != addresses;
	return (struct rte_flow *)&stand_in;
}
