/* SPDX-License-Identifier: BSD-3-Clause */

/* Giving up root, once the ports are open. */

#ifndef APP_ODMRPD_PRIVILEGES_H
#define APP_ODMRPD_PRIVILEGES_H

#include "app/odmrpd/config/config.h"

/*
 * Makes every thread `security.user`, if that is set. The calling thread keeps the capabilities
 * that opening ports needs, and the others none. Returns 0, or -1 with `error` set.
 */
int privileges_drop(const struct config *config, const char *config_path,
		    struct config_error *error);

#endif
