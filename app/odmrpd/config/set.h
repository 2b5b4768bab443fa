/* SPDX-License-Identifier: BSD-3-Clause */

/* Keys by their full names: listing them, and changing one while the router runs. */

#ifndef APP_ODMRPD_CONFIG_SET_H
#define APP_ODMRPD_CONFIG_SET_H

#include "app/odmrpd/config/config.h"

/*
 * Changes one key, such as "protocol.jitter_ms", with the checks that a file gets. Derived timers
 * follow. Returns 0, or -1 with `error` set and nothing changed.
 */
int config_set(struct config *config, const char *name, const char *value,
	       struct config_error *error);

struct config_key {
	char name[64]; /* "workers", "ports.vlan", "protocol.jitter_ms" */
	bool settable; /* by config_set() */
};

/* Describes the keys one by one, from 0. Returns false after the last. */
bool config_key_at(unsigned int index, struct config_key *info);

#endif
