/* SPDX-License-Identifier: BSD-3-Clause */

/* Reloading: the new file is parsed and checked whole, and then committed or refused whole. */

#ifndef APP_ODMRPD_RELOAD_H
#define APP_ODMRPD_RELOAD_H

#include "app/odmrpd/daemon.h"

/*
 * Reads the file again and applies it. Returns 0, with `report` naming the changes that wait for
 * a restart or else empty; or -1 with the cause in `report` and nothing changed. Logs either.
 */
int daemon_reload(struct daemon *daemon, struct config_error *report);

#endif
