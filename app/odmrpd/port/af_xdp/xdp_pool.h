/* SPDX-License-Identifier: BSD-3-Clause */

/* The buffers that one AF_XDP socket shares with the kernel. */

#ifndef APP_ODMRPD_PORT_AF_XDP_XDP_POOL_H
#define APP_ODMRPD_PORT_AF_XDP_XDP_POOL_H

struct rte_mempool;

/* For rte_mempool_free(). NULL when out of memory. */
struct rte_mempool *xdp_pool_create(unsigned int interface, unsigned int queue, int node);

#endif
