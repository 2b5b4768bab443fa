/* SPDX-License-Identifier: BSD-3-Clause */

/* A worker's loop: it polls while there is work, spins a little, and then sleeps. */

#ifndef LIB_DATAPATH_WORKER_LOOP_H
#define LIB_DATAPATH_WORKER_LOOP_H

/* The body of a worker's lcore, until datapath_stop(). The argument is its struct worker. */
int worker_main(void *argument);

#endif
