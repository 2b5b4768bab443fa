/* SPDX-License-Identifier: BSD-3-Clause */

/* The bridge between control/, which does no I/O, and the workers. */

#ifndef APP_ODMRPD_CONTROL_IO_H
#define APP_ODMRPD_CONTROL_IO_H

#include "app/odmrpd/daemon.h"

/* How the protocols act: on daemon->datapath and on the log. */
struct control_env control_io_env(struct daemon *daemon);

/* Gives the protocols a batch of what the workers passed up. Returns true if more is waiting. */
bool control_io_poll(struct daemon *daemon);

#endif
