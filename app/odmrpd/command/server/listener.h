/* SPDX-License-Identifier: BSD-3-Clause */

/* The control socket's file: its folder, its lock against a second daemon, and its owners. */

#ifndef APP_ODMRPD_COMMAND_SERVER_LISTENER_H
#define APP_ODMRPD_COMMAND_SERVER_LISTENER_H

#include <sys/un.h>

#include "app/odmrpd/config/config.h"

struct listener {
	int fd; /* non-blocking */
	int lock_fd;
	bool made_folder;
	struct sockaddr_un address;
	char lock_path[sizeof(struct sockaddr_un) + sizeof(".lock")];
};

/*
 * Creates the folders above `path`, and takes over a socket that a dead daemon left there.
 * Returns 0, or -1 with `error` set.
 */
int listener_open(struct listener *listener, const char *path, struct config_error *error);

/*
 * Lets `socket_group` use the socket. If we created the socket's folder, gives it to `user`, who
 * can then remove the socket at exit. Returns 0, or -1 with `error` set.
 */
int listener_share(const struct listener *listener, const struct security_config *security,
		   struct config_error *error);

void listener_close(struct listener *listener);

#endif
