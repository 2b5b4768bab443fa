/* SPDX-License-Identifier: BSD-3-Clause */

/* SIGINT during a command whose output must end in good order. One command at a time. */

#ifndef APP_ODMRPD_COMMAND_SHELL_INTERRUPT_H
#define APP_ODMRPD_COMMAND_SHELL_INTERRUPT_H

#include <stdbool.h>

#include "app/odmrpd/command/shell/client.h"

/* From now on, the first SIGINT cancels the command that was sent, and a second ends the program.
 */
void interrupt_catch(const struct client *client);

/* Gives SIGINT its former meaning. Returns whether one came. */
bool interrupt_release(void);

#endif
