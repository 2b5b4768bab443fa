/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/af_xdp/xdp_sockets.h"

#include <stdbool.h>
#include <sys/socket.h>
#include <unistd.h>

static bool
is_xdp_socket(int fd)
{
	int domain;
	socklen_t len = sizeof(domain);

	return getsockopt(fd, SOL_SOCKET, SO_DOMAIN, &domain, &len) == 0 && domain == AF_XDP;
}

void
xdp_sockets_list(fd_set *sockets)
{
	FD_ZERO(sockets);
	xdp_sockets_since(sockets);
}

void
xdp_sockets_since(fd_set *sockets)
{
	for (int fd = 0; fd < FD_SETSIZE; fd++) {
		if (FD_ISSET(fd, sockets))
			FD_CLR(fd, sockets);
		else if (is_xdp_socket(fd))
			FD_SET(fd, sockets);
	}
}

void
xdp_sockets_close(const fd_set *sockets)
{
	for (int fd = 0; fd < FD_SETSIZE; fd++) {
		if (FD_ISSET(fd, sockets) && is_xdp_socket(fd))
			close(fd);
	}
}
