/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/dpdk/memory.h"

#include <glob.h>
#include <stdlib.h>

#include <rte_eal.h>

#include "app/odmrpd/port/assign.h"
#include "app/odmrpd/port/kernel/sysfs.h"

#define HUGEPAGE_FOLDER "/sys/kernel/mm/hugepages/hugepages-"

size_t
memory_needed_mb(const struct config *config, unsigned int workers)
{
	return (datapath_memory_needed(&config->datapath, workers, assign_count_links(config)) >>
		20) +
	       1;
}

size_t
memory_free_hugepages_mb(void)
{
	size_t total_kb = 0;
	glob_t sizes;

	if (glob(HUGEPAGE_FOLDER "*kB", 0, NULL, &sizes) != 0)
		return 0;
	for (size_t i = 0; i < sizes.gl_pathc; i++) {
		const char *folder = sizes.gl_pathv[i];
		size_t page_kb = strtoul(folder + strlen(HUGEPAGE_FOLDER), NULL, 10);

		total_kb += page_kb * sysfs_number(folder, "free_hugepages");
	}
	globfree(&sizes);
	return total_kb >> 10;
}

const char *
memory_cure(void)
{
	return rte_eal_has_hugepages()
		       ? HUGEPAGES_CURE
		       : "give it more with the EAL option -m, or restart if a reload has added ports";
}
