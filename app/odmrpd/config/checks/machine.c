/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/checks/machine.h"

#include <net/if.h>

static void
list_interfaces(struct config_error *error)
{
	struct if_nameindex *all = if_nameindex();

	if (all == NULL)
		return;
	for (const struct if_nameindex *one = all; one->if_name != NULL; one++)
		config_fail_more(error, "%s %s", one == all ? "; this machine has" : ",",
				 one->if_name);
	if_freenameindex(all);
}

static bool
is_first_on_its_link(const struct config *config, const struct port_config *port)
{
	const struct port_config *first = config->ports;

	while (strcmp(first->target, port->target) != 0)
		first++;
	return first == port;
}

int
config_check_system(const struct config *config, struct config_error *error)
{
	bool missing = false;

	for (unsigned int i = 0; i < config->port_count; i++) {
		const struct port_config *port = &config->ports[i];

		if (port->kind != PORT_INTERFACE || if_nametoindex(port->target) != 0 ||
		    !is_first_on_its_link(config, port))
			continue;
		if (missing)
			config_fail_more(error, " or \"%s\"", port->target);
		else
			config_fail(error, port->defined_at, 0, "there is no interface \"%s\"",
				    port->target);
		missing = true;
	}
	if (!missing)
		return 0;
	/* Say that the rest is valid, so that a file can be checked away from its router. */
	config_fail_more(error, " (the file is otherwise valid)");
	list_interfaces(error);
	return -1;
}
