/* SPDX-License-Identifier: BSD-3-Clause */

/* What the XDP program and the daemon must agree on. */

#ifndef APP_ODMRPD_PORT_AF_XDP_XDP_FILTER_H
#define APP_ODMRPD_PORT_AF_XDP_XDP_FILTER_H

#define XDP_FILTER_NAME "odmrpd_filter"
#define XDP_FILTER_QUEUES 64
/* A longer frame goes by the packet socket. */
#define XDP_FILTER_MAX_FRAME 1792

#endif
