/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The short way, which every burst enters. It works in stages: sort plain packets into a lane for
 * each family, guess their sessions, forward those that were guessed right, and look the rest up
 * in bulk. Each stage prefetches for the next, so that the cache misses of a burst overlap. Frames
 * that are not plain, or have several outputs, are passed to the general way.
 */

#ifndef LIB_DATAPATH_SHORT_WAY_PIPELINE_H
#define LIB_DATAPATH_SHORT_WAY_PIPELINE_H

#include "lib/datapath/worker/worker.h"

/* The same code, compiled for any CPU of the architecture, and on x86-64 also for AVX2. */
pipeline_fn pipeline_portable;
pipeline_fn pipeline_avx2;

#endif
