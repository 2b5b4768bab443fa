/* SPDX-License-Identifier: BSD-3-Clause */

/* The interactive prompt, built on librte_cmdline's line editor, which needs no EAL. */

#ifndef APP_ODMRPD_COMMAND_SHELL_SHELL_H
#define APP_ODMRPD_COMMAND_SHELL_SHELL_H

#include "app/odmrpd/command/shell/client.h"

/*
 * Takes commands from standard input until `quit`, the end of the input, or the end of the daemon.
 * Input that is not a terminal is run as a file of commands. Returns false if one of those commands
 * failed.
 */
bool shell_run(struct client *client);

#endif
