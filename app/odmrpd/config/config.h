/* SPDX-License-Identifier: BSD-3-Clause */

/* The configuration file, parsed whole and checked before anything acts on it. */

#ifndef APP_ODMRPD_CONFIG_CONFIG_H
#define APP_ODMRPD_CONFIG_CONFIG_H

#include <stdbool.h>
#include <stdint.h>

#include "control/membership/membership.h"
#include "control/odmrp/config.h"
#include "control/odmrp/wire/wire.h"
#include "lib/datapath/datapath.h"

enum port_kind {
	PORT_INTERFACE,
	PORT_DEVICE,
	PORT_TAP,
};

enum port_driver {
	DRIVER_AF_PACKET,
	DRIVER_AF_XDP,
};

/* Static membership. An unspecified source stands for any. */
struct join_list {
	struct session_key *items;
	unsigned int count;
};

struct port_config {
	char *name;
	enum port_role role;
	enum port_medium medium;
	enum port_kind kind;
	char *target;		 /* the value of `interface`, `device` or `tap` */
	enum port_driver driver; /* for `interface` */
	uint32_t vlan;		 /* 0 for untagged */
	uint32_t mtu;		 /* 0 for the link's own */
	struct prefix_list addresses;
	struct prefix_list sources;
	struct prefix_list allow_groups;
	struct prefix_list deny_groups;
	uint32_t min_ttl;
	struct join_list join;
	struct membership_port_config membership;
	char *origin; /* "FILE:LINE", for errors that show only when the port is opened */
};

struct config {
	char *control_socket;
	uint32_t workers; /* when no EAL options name the lcores */
	struct port_config ports[MAX_PORTS];
	unsigned int port_count;
	struct odmrp_config odmrp; /* with its timers derived */
	struct wire_config wire;
	struct membership_config membership;
	struct datapath_config datapath;
};

/* One line: the file, the line, the cause and what would be right. */
struct config_error {
	char line[768];
};

/* Returns NULL with `error` set, or a configuration for config_free(). */
struct config *config_load(const char *path, struct config_error *error);

/* Checks it against this machine: that its interfaces exist. Returns 0, or -1 with `error` set. */
int config_check_system(const struct config *config, struct config_error *error);

void config_free(struct config *config);

#endif
