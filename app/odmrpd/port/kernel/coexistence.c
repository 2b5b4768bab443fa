/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/kernel/coexistence.h"

#include "app/odmrpd/log.h"
#include "app/odmrpd/port/addresses.h"
#include "app/odmrpd/port/kernel/netlink.h"
#include "app/odmrpd/port/kernel/routes.h"
#include "app/odmrpd/port/kernel/sysctl.h"

static bool
forwards(const struct port_config *port, enum ip_family family)
{
	if (family == IP_V4)
		return sysctl_get("ipv4", port->target, "forwarding") != '0';
	return sysctl_get("ipv6", "all", "forwarding") != '0' ||
	       sysctl_get("ipv6", port->target, "force_forwarding") != '0';
}

static void
warn_of_forwarding(const struct port_config *port, enum ip_family family)
{
	log_line(RTE_LOG_WARNING,
		 "port %s: the kernel forwards %s too, and so doubles or rejects the unicast that "
		 "odmrpd routes; set net.%s.conf.%s.forwarding to 0",
		 port->name, family == IP_V4 ? "IPv4" : "IPv6", family == IP_V4 ? "ipv4" : "ipv6",
		 family == IP_V4 ? port->target : "all");
}

void
coexistence_check_forwarding(struct coexistence *kernel, const struct prefix_list *unicast,
			     const struct port_state *states)
{
	for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++) {
		portset_t known = kernel->forwarding[family];

		kernel->forwarding[family] = 0;
		if (!(addresses_families(unicast) & 1U << family))
			continue;
		for (unsigned int port = 0; port < MAX_PORTS; port++) {
			const struct port_config *config = states[port].config;

			if (config == NULL || port_kernel_place(config) != KERNEL_BESIDE ||
			    !forwards(config, family))
				continue;
			kernel->forwarding[family] |= PORT_BIT(port);
			if (!(known & PORT_BIT(port)))
				warn_of_forwarding(config, family);
		}
	}
}

/*
 * Even with forwarding off, Linux answers an IPv6 packet that it has no route for with an error.
 * A blackhole route makes it drop the packet in silence, as it does in IPv4.
 */
static void
silence(struct coexistence *kernel, const struct prefix_list *unicast)
{
	int ret = routes_keep(ROUTES_BLACKHOLE, &kernel->silenced, unicast, 1U << IP_V6);

	if (ret < 0)
		log_limited(
			RTE_LOG_WARNING, kernel,
			"cannot add blackhole routes for protocol.unicast: %s; where the kernel "
			"has no IPv6 route, it will tell senders so although odmrpd has one",
			strerror(-ret));
}

static bool
shares_an_interface(const struct port_state *states)
{
	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		if (states[port].config != NULL &&
		    port_kernel_place(states[port].config) == KERNEL_BESIDE)
			return true;
	}
	return false;
}

bool
coexistence_refresh(struct coexistence *kernel, const struct prefix_list *unicast,
		    const struct port_state *states)
{
	struct prefix_list found = {0};
	int ret = unicast->count > 0 ? netlink_get_addresses(0, &found) : 0;

	silence(kernel, shares_an_interface(states) ? unicast : &(struct prefix_list){0});
	coexistence_check_forwarding(kernel, unicast, states);
	for (unsigned int i = 0; i < found.count; i++)
		found.items[i] = address_alone(&found.items[i].addr);
	if (ret < 0 || addresses_equal(&found, &kernel->addresses)) {
		addresses_clear(&found);
		return false;
	}
	addresses_clear(&kernel->addresses);
	kernel->addresses = found;
	return true;
}

void
coexistence_release(struct coexistence *kernel)
{
	silence(kernel, &(struct prefix_list){0});
	addresses_clear(&kernel->addresses);
}
