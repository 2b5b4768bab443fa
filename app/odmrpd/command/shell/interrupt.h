/* SPDX-License-Identifier: BSD-3-Clause */

/* Catches SIGINT during a command whose output must be completed. One command at a time. */

#ifndef APP_ODMRPD_COMMAND_SHELL_INTERRUPT_H
#define APP_ODMRPD_COMMAND_SHELL_INTERRUPT_H

#include <stdbool.h>

#include "app/odmrpd/command/shell/client.h"

/* Makes the first SIGINT cancel the running command. A second one ends the program. */
void interrupt_catch(const struct client *client);

/* Gives SIGINT its former meaning. Returns whether one came. */
bool interrupt_release(void);

#endif
