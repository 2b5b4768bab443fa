/* SPDX-License-Identifier: BSD-3-Clause */

/* The client's half of `capture`. The client writes the file, so the daemon never opens a path. */

#ifndef APP_ODMRPD_COMMAND_SHELL_DOWNLOAD_H
#define APP_ODMRPD_COMMAND_SHELL_DOWNLOAD_H

#include "app/odmrpd/command/shell/client.h"

/* `path` must not exist; "-" is standard output. Returns whether it worked. */
bool download_capture(struct client *client, const char *line, const char *path);

#endif
