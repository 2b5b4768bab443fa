/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Memory for large tables that are read at random. It is zero, costs nothing until it is touched,
 * lies on the NUMA node that touches it first, and gets huge pages even where none are reserved.
 */

#ifndef LIB_DPD_TABLE_MEMORY_H
#define LIB_DPD_TABLE_MEMORY_H

#include <stddef.h>

/* NULL when out of memory. */
void *table_map(size_t size);
/* `size` is the one that it was mapped with. `table` may be NULL. */
void table_unmap(void *table, size_t size);

#endif
