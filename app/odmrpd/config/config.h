/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The configuration, parsed whole and checked before anything acts on it. file/ turns the text into
 * a tree of settings, the tables in keys/ store each setting in struct config, checks/ finds what
 * contradicts, and security/ reads the users and secrets that the file names.
 */

#ifndef APP_ODMRPD_CONFIG_CONFIG_H
#define APP_ODMRPD_CONFIG_CONFIG_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "app/odmrpd/config/error.h"
#include "control/membership/membership.h"
#include "control/odmrp/config.h"
#include "control/odmrp/wire/wire.h"
#include "lib/datapath/datapath.h"

#define DEFAULT_CONTROL_SOCKET "/run/odmrpd/odmrpd.sock"
#define DEFAULT_GPSD_ADDRESS "127.0.0.1"
#define MAX_PORT_NAME 63 /* bytes */

enum port_kind {
	PORT_INTERFACE,
	PORT_DEVICE,
	PORT_TAP,
};

enum port_driver {
	DRIVER_AF_PACKET,
	DRIVER_AF_XDP,
};

/* Static membership, in order of group, with no repeats. An unspecified source stands for any. */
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
	char *defined_at; /* "FILE:LINE", for errors that show only when the port is opened */
};

struct security_config {
	char *key_file; /* its keys are in wire.auth */
	char *socket_group;
	char *user;
	/* What the names stood for when the file was loaded. */
	gid_t socket_gid;
	uid_t uid;
	gid_t user_gid;
};

struct gpsd_config {
	bool enabled;
	char *address; /* numeric */
	uint32_t port;
	uint32_t fix_timeout_ms;
};

struct config {
	char *control_socket;
	uint32_t workers; /* when no EAL options name the lcores */
	struct ip_addr metrics_address;
	uint32_t metrics_port; /* 0 for no Prometheus endpoint */
	struct port_config ports[MAX_PORTS];
	unsigned int port_count;
	struct odmrp_config odmrp; /* with its timers derived */
	struct wire_config wire;
	struct membership_config membership;
	struct datapath_config datapath;
	struct security_config security;
	struct gpsd_config gpsd;
	/*
	 * The settings as the user gave them, so that values can be derived again after a change.
	 */
	struct odmrp_config odmrp_given;
	struct membership_config membership_given;
};

/* Returns NULL with `error` set, or a configuration for config_free(). */
struct config *config_load(const char *path, struct config_error *error);

/* As config_load(), for a file's bytes, which errors call `name`. It reads no other file. */
struct config *config_parse(const char *name, const void *bytes, size_t len,
			    struct config_error *error);

void config_free(struct config *config);

#endif
