/* SPDX-License-Identifier: BSD-3-Clause */

/* Checks a configuration against the machine that it is to run on. */

#ifndef APP_ODMRPD_CONFIG_CHECKS_MACHINE_H
#define APP_ODMRPD_CONFIG_CHECKS_MACHINE_H

#include "app/odmrpd/config/config.h"

/* Checks that the ports' interfaces exist on this machine. Returns 0, or -1 with `error` set. */
int config_check_system(const struct config *config, struct config_error *error);

#endif
