/* SPDX-License-Identifier: BSD-3-Clause */

/* The prompt, on librte_cmdline's line editor. It needs no EAL. */

#ifndef APP_ODMRPD_COMMAND_SHELL_SHELL_H
#define APP_ODMRPD_COMMAND_SHELL_SHELL_H

#include "app/odmrpd/command/shell/client.h"

/*
 * Takes commands from standard input until `quit`, its end, or the daemon's. What is not a
 * terminal is run as a file of commands. Returns false if that failed.
 */
bool shell_run(struct client *client);

#endif
