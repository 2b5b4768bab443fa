/* SPDX-License-Identifier: BSD-3-Clause */

/* Giving up root, once the ports are open. */

#ifndef APP_ODMRPD_PRIVILEGES_H
#define APP_ODMRPD_PRIVILEGES_H

#include "app/odmrpd/config/config.h"

/*
 * DPDK's virtio driver takes access to all I/O ports as it loads, if it can, and every thread keeps
 * that after a change of user. So with `security.user`, call this before the EAL starts: it gives
 * up CAP_SYS_RAWIO unless a port may need it. Returns 0 or a negative errno.
 */
int privileges_forgo_io_ports(const struct config *config);

/*
 * Makes every thread `security.user`, if that is set. The calling thread keeps the capabilities
 * that opening ports needs, and the others none. Returns 0, or -1 with `error` set.
 */
int privileges_drop(const struct config *config, const char *config_path,
		    struct config_error *error);

#endif
