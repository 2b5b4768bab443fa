/* SPDX-License-Identifier: BSD-3-Clause */

/* Which of the links' queues a worker reads, and by which queue it reaches each port. */

#ifndef LIB_DATAPATH_WORKER_LINK_QUEUES_H
#define LIB_DATAPATH_WORKER_LINK_QUEUES_H

#include "lib/datapath/worker/worker.h"

/* Takes up the latest view of the ports and links. Returns true if that is a new one. */
bool link_queues_update(struct worker *worker);

#endif
