/* SPDX-License-Identifier: BSD-3-Clause */

/* How much memory DPDK needs and can have, and what to advise when it has too little. */

#ifndef APP_ODMRPD_PORT_DPDK_MEMORY_H
#define APP_ODMRPD_PORT_DPDK_MEMORY_H

#include "app/odmrpd/config/config.h"

/* For the data path of this configuration, without what drivers allocate. */
size_t memory_needed_mb(const struct config *config, unsigned int workers);

/* In hugepages of every size, since DPDK takes any. */
size_t memory_free_hugepages_mb(void);

/* How the operator gives a DPDK that has started more memory, as a clause for a message. */
const char *memory_cure(void);

#define HUGEPAGES_CURE "reserve more hugepages, as with `sysctl vm.nr_hugepages=256`"

#endif
