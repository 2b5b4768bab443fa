/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * What the control core publishes to the workers by RCU: the view of ports and links, and the
 * sessions' plans. datapath.h declares the calls that the daemon makes.
 */

#ifndef LIB_DATAPATH_CONTROL_CORE_PUBLISH_H
#define LIB_DATAPATH_CONTROL_CORE_PUBLISH_H

#include "lib/datapath/datapath.h"

/* Waits for a grace period, after which no worker can hold what was unpublished before the call. */
void publish_wait_for_workers(struct datapath *datapath);

#endif
