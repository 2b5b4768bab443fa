/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Closing net_af_xdp can leave its sockets open, which keeps their queues from being used again.
 * The driver does not say which sockets are its own, so we search the process's descriptors.
 */

#ifndef APP_ODMRPD_PORT_AF_XDP_XDP_SOCKETS_H
#define APP_ODMRPD_PORT_AF_XDP_XDP_SOCKETS_H

#include <sys/select.h>

/* The process's AF_XDP sockets, among the descriptors that the set can hold. */
void xdp_sockets_list(fd_set *sockets);

/* Turns an earlier list into that of the sockets that have been opened since. */
void xdp_sockets_since(fd_set *sockets);

/* Closes the listed sockets that are still open. */
void xdp_sockets_close(const fd_set *sockets);

#endif
