/* SPDX-License-Identifier: BSD-3-Clause */

/* The configuration in force: showing it, and comparing it with the next at a reload. */

#ifndef APP_ODMRPD_CONFIG_RUNNING_H
#define APP_ODMRPD_CONFIG_RUNNING_H

#include "app/odmrpd/config/config.h"

/* A new reference to every value in force, laid out as the file is. */
json_t *config_to_json(const struct config *config);

/*
 * For a reload: gives `next` the running values of the keys that take effect only at a start.
 * Returns how many differed, which `keys` names with commas between, or -ENOMEM.
 */
int config_keep_restart_keys(struct config *next, const struct config *running,
			     struct config_error *keys);

#endif
