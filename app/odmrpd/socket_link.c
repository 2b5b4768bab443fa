/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/socket_link.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int
socket_link_make(const char *control_socket, struct config_error *error)
{
	const char *link = getenv("ODMRPD_SOCKET_LINK");
	char target[PATH_MAX];
	struct stat status;

	if (link == NULL || link[0] == '\0')
		return 0;
	/* An earlier run's link is replaced, but no other kind of file. */
	if (lstat(link, &status) == 0 && S_ISLNK(status.st_mode))
		unlink(link);
	if (realpath(control_socket, target) != NULL && symlink(target, link) == 0)
		return 0;
	return config_fail(error, NULL, 0,
			   "cannot link %s to the control socket: %s; mend that, or change "
			   "ODMRPD_SOCKET_LINK",
			   link, strerror(errno));
}
