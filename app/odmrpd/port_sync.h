/* SPDX-License-Identifier: BSD-3-Clause */

/* Turning the state and configuration of the ports into what the protocols and workers see. */

#ifndef APP_ODMRPD_PORT_SYNC_H
#define APP_ODMRPD_PORT_SYNC_H

#include "app/odmrpd/daemon.h"

/* Tells the workers and the protocols. Returns 0 or a negative errno. */
int port_sync_all(struct daemon *daemon);

/* Tells only the workers, for a change that began in the protocols. */
int port_sync_workers(struct daemon *daemon);

/* Frees what the daemon keeps of its last publication. */
void port_sync_release(struct daemon *daemon);

#endif
