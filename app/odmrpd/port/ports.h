/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The configured ports and the links beneath them: opening them, and following what the kernel
 * or the device says about them. For the control core alone.
 */

#ifndef APP_ODMRPD_PORT_PORTS_H
#define APP_ODMRPD_PORT_PORTS_H

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/loop.h"
#include "lib/datapath/datapath.h"

struct ports;

struct port_state {
	const struct port_config *config;
	unsigned int link; /* its place in ports_links() */
	const char *driver;
	bool up;
	uint16_t mtu;
	uint8_t mac[MAC_LEN];
	/* Every address on it, with its subnet. */
	struct prefix_list addresses;
	/* What control packets are sent from: link-local for IPv6, unspecified if there is none. */
	struct ip_addr control_addr[IP_FAMILIES];
};

/*
 * Called when any port's state or any link has changed. It must publish ports_links() with
 * datapath_configure() before it returns: a link that has gone is closed only afterwards.
 */
typedef void ports_changed_fn(void *context);

/* The links that a configuration needs: ports on one device share one. */
unsigned int ports_links_needed(const struct config *config);

/* Returns NULL with `error` set. `changed` is not called from here. */
struct ports *ports_open(const struct config *config, struct datapath *datapath, struct loop *loop,
			 ports_changed_fn *changed, void *context, struct config_error *error);
/* After datapath_stop(). */
void ports_close(struct ports *ports);

/* NULL if there is no such port. A port keeps its number for as long as it exists. */
const struct port_state *ports_get(const struct ports *ports, unsigned int port);
const struct link *ports_links(const struct ports *ports, unsigned int *count);

#endif
