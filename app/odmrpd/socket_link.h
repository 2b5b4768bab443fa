/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A symbolic link to the control socket, by which `systemctl reload` finds the daemon. The file
 * cannot tell it where to look: by then it may be broken, or name a socket that waits for a
 * restart.
 */

#ifndef APP_ODMRPD_SOCKET_LINK_H
#define APP_ODMRPD_SOCKET_LINK_H

#include "app/odmrpd/config/error.h"

/*
 * Makes the link that the variable ODMRPD_SOCKET_LINK names, if it is set. systemd removes it with
 * its folder. Returns 0, or -1 with `error` set.
 */
int socket_link_make(const char *control_socket, struct config_error *error);

#endif
