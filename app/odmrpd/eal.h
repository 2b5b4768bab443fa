/* SPDX-License-Identifier: BSD-3-Clause */

/* Starting DPDK's environment, with the user's options or with ones that work anywhere. */

#ifndef APP_ODMRPD_EAL_H
#define APP_ODMRPD_EAL_H

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/options.h"

/* Returns 0, or -1 after logging the cause. */
int eal_start(const struct daemon_options *options, const struct config *config);
void eal_stop(void);

#endif
