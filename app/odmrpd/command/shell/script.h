/* SPDX-License-Identifier: BSD-3-Clause */

/* Lines and files of commands. `load` and `quit` are carried out here, the rest by the daemon. */

#ifndef APP_ODMRPD_COMMAND_SHELL_SCRIPT_H
#define APP_ODMRPD_COMMAND_SHELL_SCRIPT_H

#include "app/odmrpd/command/shell/client.h"

/* Each prints its results and errors, and returns whether all worked. */
bool script_line(struct client *client, const char *line);

/* These stop at the first command that fails. Standard input is run as it comes. */
bool script_file(struct client *client, const char *path);
bool script_input(struct client *client);

#endif
