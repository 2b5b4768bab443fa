/* SPDX-License-Identifier: BSD-3-Clause */

/* Gives each port of a configuration its number and its link, at start-up and on a reload. */

#ifndef APP_ODMRPD_PORT_ASSIGN_H
#define APP_ODMRPD_PORT_ASSIGN_H

#include "app/odmrpd/port/ports.h"

/* The number of links that a configuration needs. VLAN ports on one device share a link. */
unsigned int assign_count_links(const struct config *config);

/*
 * Opens the links that `config` adds, and numbers its ports. Ports and links that exist already
 * keep their numbers. Links that `config` drops leave `used_links` and `links`, but stay open: the
 * caller closes them after it has told the workers. Returns 0, or -1 with `error` set and nothing
 * changed.
 */
int assign_ports(struct ports *ports, const struct config *config, struct config_error *error);

#endif
