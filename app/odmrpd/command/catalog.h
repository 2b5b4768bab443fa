/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The catalog of all commands. Each file in handlers/, explain/ and trace/ defines an array of its
 * own commands, which ends in an empty row. A new array is declared here and listed in catalog.c.
 * docs/reference/commands.md has a row for each command.
 */

#ifndef APP_ODMRPD_COMMAND_CATALOG_H
#define APP_ODMRPD_COMMAND_CATALOG_H

#include "app/odmrpd/command/call.h"

extern const struct command port_commands[];
extern const struct command stats_commands[];
extern const struct command session_commands[];
extern const struct command extension_commands[];
extern const struct command mobility_commands[];
extern const struct command cluster_commands[];
extern const struct command neighbor_commands[];
extern const struct command member_commands[];
extern const struct command unicast_commands[];
extern const struct command explain_commands[];
extern const struct command top_commands[];
extern const struct command trace_commands[];
extern const struct command control_trace_commands[];
extern const struct command capture_commands[];
extern const struct command setting_commands[];
extern const struct command shell_commands[];

/* All of the arrays, in the order in which `help` lists them, and then NULL. */
extern const struct command *const command_catalog[];

#endif
