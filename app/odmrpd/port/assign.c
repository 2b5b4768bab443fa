/* SPDX-License-Identifier: BSD-3-Clause */

/* From a configuration to numbered ports on open links, keeping whatever is there already. */

#include "app/odmrpd/port/assign.h"

#include "app/odmrpd/port/addresses.h"
#include "app/odmrpd/port/dpdk/device.h"
#include "app/odmrpd/port/ports_private.h"

struct assignment {
	unsigned int link_of[MAX_PORTS];     /* by place in the configuration */
	struct link_setup setups[MAX_PORTS]; /* by link */
	portset_t links;
};

/* The first port in the configuration that is on the same link as port `index`. */
static unsigned int
first_sharer(const struct config *config, unsigned int index)
{
	unsigned int first = 0;

	while (!link_is_shared(&config->ports[first], &config->ports[index]))
		first++;
	return first;
}

unsigned int
assign_count_links(const struct config *config)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < config->port_count; i++)
		count += first_sharer(config, i) == i;
	return count;
}

/* The lowest number that is not in the set, or MAX_PORTS if the set is full. */
static unsigned int
first_outside(portset_t set)
{
	return ~set == 0 ? MAX_PORTS : (unsigned int)__builtin_ctzll(~set);
}

/* The link that is open for this port already, or else an unused number. */
static unsigned int
choose_link(const struct ports *ports, const struct assignment *assignment,
	    const struct port_config *port)
{
	unsigned int link;

	PORTSET_FOREACH(link, ports->used_links) {
		if (link_is_shared(ports->slots[link].setup.port, port))
			return link;
	}
	return first_outside(ports->used_links | assignment->links);
}

static int
assign_links(const struct ports *ports, const struct config *config, struct assignment *assignment,
	     struct config_error *error)
{
	for (unsigned int i = 0; i < config->port_count; i++) {
		const struct port_config *port = &config->ports[i];
		unsigned int first = first_sharer(config, i);
		unsigned int link = first == i ? choose_link(ports, assignment, port)
					       : assignment->link_of[first];
		struct link_setup *setup;

		if (link == MAX_PORTS) {
			port_error(error, port,
				   "the old and new links together are more than %d; reload in two "
				   "steps, or restart",
				   MAX_PORTS);
			return -1;
		}
		assignment->link_of[i] = link;
		assignment->links |= PORT_BIT(link);
		setup = &assignment->setups[link];
		setup->unicast = &config->odmrp.unicast.prefixes;
		setup->datapath = ports->datapath;
		setup->event_fd = ports->events.fd;
		if (first == i || port->vlan == 0)
			setup->port = port;
		if (port->vlan != 0)
			vlan_set_flip(&setup->vlans, port->vlan);
		if (port->mtu > setup->mtu)
			setup->mtu = port->mtu;
	}
	return 0;
}

static int
check_kept_links(const struct ports *ports, const struct assignment *assignment,
		 struct config_error *error)
{
	unsigned int link;

	PORTSET_FOREACH(link, assignment->links & ports->used_links) {
		const struct link_setup *setup = &assignment->setups[link];

		if (ports->slots[link].driver == &device_driver &&
		    setup->mtu != ports->slots[link].setup.mtu) {
			port_error(error, setup->port, "a new mtu for a device needs a restart");
			return -1;
		}
	}
	return 0;
}

static int
open_new_links(struct ports *ports, const struct assignment *assignment, struct config_error *error)
{
	portset_t added = assignment->links & ~ports->used_links;
	unsigned int link;
	unsigned int opened;

	PORTSET_FOREACH(link, added) {
		if (link_open(&ports->slots[link], &ports->links[link], &assignment->setups[link],
			      error) == 0)
			continue;
		PORTSET_FOREACH(opened, added & (PORT_BIT(link) - 1))
			link_close(&ports->slots[opened]);
		return -1;
	}
	return 0;
}

static void
commit_links(struct ports *ports, const struct assignment *assignment)
{
	unsigned int link;

	PORTSET_FOREACH(link, assignment->links) {
		ports->slots[link].setup.port = assignment->setups[link].port;
		ports->slots[link].setup.mtu = assignment->setups[link].mtu;
		ports->slots[link].setup.unicast = assignment->setups[link].unicast;
		ports->slots[link].setup.vlans = assignment->setups[link].vlans;
	}
	PORTSET_FOREACH(link, ports->used_links & ~assignment->links)
		ports->links[link] = (struct link){0};
	ports->used_links = assignment->links;
}

/* The number of the port with this name, or MAX_PORTS if there is none. */
static unsigned int
find_port(const struct ports *ports, const char *name)
{
	unsigned int port = 0;

	while (port < MAX_PORTS && (ports->states[port].config == NULL ||
				    strcmp(ports->states[port].config->name, name) != 0))
		port++;
	return port;
}

static void
commit_ports(struct ports *ports, const struct config *config, const struct assignment *assignment)
{
	unsigned int numbers[MAX_PORTS];
	portset_t taken = 0;
	unsigned int port;

	for (unsigned int i = 0; i < config->port_count; i++) {
		numbers[i] = find_port(ports, config->ports[i].name);
		if (numbers[i] != MAX_PORTS)
			taken |= PORT_BIT(numbers[i]);
	}
	PORTSET_FOREACH(port, ~taken) {
		addresses_clear(&ports->states[port].addresses);
		ports->states[port] = (struct port_state){0};
	}
	for (unsigned int i = 0; i < config->port_count; i++) {
		port = numbers[i] != MAX_PORTS ? numbers[i] : (unsigned int)__builtin_ctzll(~taken);
		taken |= PORT_BIT(port);
		ports->states[port].config = &config->ports[i];
		ports->states[port].link = assignment->link_of[i];
	}
}

int
assign_ports(struct ports *ports, const struct config *config, struct config_error *error)
{
	struct assignment assignment = {0};

	if (assign_links(ports, config, &assignment, error) < 0 ||
	    check_kept_links(ports, &assignment, error) < 0 ||
	    open_new_links(ports, &assignment, error) < 0)
		return -1;
	ports->unicast = &config->odmrp.unicast.prefixes;
	commit_links(ports, &assignment);
	commit_ports(ports, config, &assignment);
	return 0;
}
