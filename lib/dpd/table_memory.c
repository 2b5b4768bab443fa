/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/dpd/table_memory.h"

#include <stdint.h>
#include <sys/mman.h>

#define HUGE_PAGE ((size_t)2 << 20)

/* Small tables, such as a simulator has by the hundred, stay small. */
static size_t
mapped_size(size_t size)
{
	return size < HUGE_PAGE / 2 ? size : (size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
}

void *
table_map(size_t size)
{
	size_t slack;
	size_t lead;
	uint8_t *start;

	size = mapped_size(size);
	slack = size < HUGE_PAGE ? 0 : HUGE_PAGE;
	start = mmap(NULL, size + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1,
		     0);
	if (start == MAP_FAILED)
		return NULL;
	if (slack == 0)
		return start;
	/* The kernel gives huge pages only to aligned ranges. */
	lead = -(uintptr_t)start % HUGE_PAGE;
	if (lead != 0)
		munmap(start, lead);
	munmap(start + lead + size, slack - lead);
	madvise(start + lead, size, MADV_HUGEPAGE);
	return start + lead;
}

void
table_unmap(void *table, size_t size)
{
	if (table != NULL)
		munmap(table, mapped_size(size));
}
