/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The start of the general way: parses a frame of any kind in full, and sends it on as data, up to
 * the control core, or to a counted drop.
 */

#ifndef LIB_DATAPATH_GENERAL_WAY_CLASSIFY_H
#define LIB_DATAPATH_GENERAL_WAY_CLASSIFY_H

#include "lib/datapath/worker/worker.h"

/* Consumes the mbuf. */
void classify_frame(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf);

/* Completes a UDP checksum that a local sender left to an offload. Other frames are left alone. */
void finish_checksum(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf);

#endif
