/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Keeps the workers and the protocols in step with the ports. From the ports' state and
 * configuration it builds the workers' forwarding policy and the protocols' own list of ports,
 * and it applies the static joins. For the control core.
 */

#ifndef APP_ODMRPD_PORT_SYNC_H
#define APP_ODMRPD_PORT_SYNC_H

#include "app/odmrpd/port/ports.h"
#include "control/router.h"
#include "lib/datapath/datapath.h"

/* The owner fills in all but `joins`, which starts zeroed. */
struct port_sync {
	const struct ports *ports;
	struct datapath *datapath;
	struct router *router;
	/* Called when a reload has removed a port, before its number is given to another. */
	void (*removed)(struct port_sync *sync, unsigned int port);
	struct join_list joins[MAX_PORTS]; /* each port's `join` key as it is in force, sorted */
};

/* Updates the workers and the protocols. Returns 0 or a negative errno. */
int port_sync_all(struct port_sync *sync, const struct odmrp_config *protocol);

/* Updates only the workers, for a change that began in the protocols. Returns the same. */
int port_sync_workers(struct port_sync *sync, const struct odmrp_config *protocol);

/* Adds the groups whose data this router needs: those of its static joins and sessions in use. */
void port_sync_list_groups(const struct port_sync *sync, struct group_list *list);

void port_sync_release(struct port_sync *sync);

#endif
