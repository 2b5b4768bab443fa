/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/eal.h"

#include <errno.h>
#include <limits.h>
#include <sched.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <rte_eal.h>
#include <rte_errno.h>
#include <rte_hash_crc.h>
#include <rte_lcore.h>

#include "app/odmrpd/log.h"
#include "app/odmrpd/port/dpdk/memory.h"
#include "app/odmrpd/port/dpdk/pci.h"

/* Room for drivers, captures and ports that a reload adds. Unused pages cost nothing. */
#define SPARE_MEMORY_MB 128
/* What a NIC's driver is taken to need for its rings. */
#define DRIVER_MEMORY_MB 16

/* The EAL keeps pointers into its arguments, so they live as long as the process. */
static struct {
	int count;
	char *items[MAX_PORTS * MAX_NICS + 16];
	size_t used;
	char text[16384];
} chosen;

static char runtime_dir[PATH_MAX];

static void
remove_runtime_dir(void)
{
	rmdir(runtime_dir);
}

/* Appends text to the last argument. */
static void __attribute__((format(printf, 1, 2))) extend_argument(const char *format, ...)
{
	size_t room = sizeof(chosen.text) - chosen.used;
	va_list args;

	va_start(args, format);
	vsnprintf(chosen.text + chosen.used, room, format, args);
	va_end(args);
	chosen.used += strlen(chosen.text + chosen.used);
}

static void
add_argument(const char *text)
{
	if (chosen.used + 1 < sizeof(chosen.text))
		chosen.used++;
	chosen.items[chosen.count++] = chosen.text + chosen.used;
	extend_argument("%s", text);
}

/* Every lcore may run on any CPU that the process may, so many routers can share a machine. */
static void
choose_lcores(unsigned int workers)
{
	const char *separator = "";
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	sched_getaffinity(0, sizeof(cpus), &cpus);
	add_argument("--lcores=");
	extend_argument("(0-%u)@(", workers);
	for (unsigned int cpu = 0; cpu < RTE_MAX_LCORE; cpu++) {
		if (!CPU_ISSET(cpu, &cpus))
			continue;
		extend_argument("%s%u", separator, cpu);
		separator = ",";
	}
	extend_argument(")");
}

/* What the configuration's PCI NICs ask of the EAL. */
struct nic_needs {
	bool any;
	const struct port_config *physical; /* a port whose NIC needs physical addresses, or NULL */
};

static bool
is_first_with_its_device(const struct config *config, unsigned int index)
{
	for (unsigned int i = 0; i < index; i++) {
		if (strcmp(config->ports[i].target, config->ports[index].target) == 0)
			return false;
	}
	return config->ports[index].kind == PORT_DEVICE;
}

/* Lets the EAL probe only the NICs that the ports name. */
static struct nic_needs
choose_devices(const struct config *config)
{
	struct nic_needs needs = {0};

	for (unsigned int i = 0; i < config->port_count; i++) {
		const struct port_config *port = &config->ports[i];
		struct pci_nics nics = pci_nics_of(port->target);

		for (unsigned int n = 0; n < nics.count && is_first_with_its_device(config, i);
		     n++) {
			add_argument("--allow=");
			extend_argument("%s",
					nics.are_members ? nics.items[n].address : port->target);
			needs.any = true;
			if (pci_needs_physical_addresses(&nics.items[n]))
				needs.physical = port;
		}
	}
	/* Allowing one that cannot exist hides the rest too, yet lets a reload add a NIC. */
	if (!needs.any)
		add_argument(access(PCI_DEVICES, R_OK) == 0 ? "--allow=ffff:ff:1f.7" : "--no-pci");
	return needs;
}

/* Hugepages are scarce, so they are taken only for a NIC, and only if there are enough. */
static int
choose_memory(const struct config *config, struct nic_needs needs)
{
	size_t needed_mb = memory_needed_mb(config, config->workers);
	size_t free_mb = memory_free_hugepages_mb();

	if (needs.physical != NULL && free_mb == 0) {
		log_line(
			RTE_LOG_ERR,
			"port \"%s\": a NIC that no IOMMU confines needs hugepages, about %zu MB, and "
			"none are free; " HUGEPAGES_CURE,
			needs.physical->name, needed_mb + DRIVER_MEMORY_MB);
		return -1;
	}
	/* Left to itself, the EAL would prefer virtual addresses if any other NIC could use them.
	 */
	if (needs.physical != NULL)
		add_argument("--iova-mode=pa");
	if (needs.physical != NULL || (needs.any && free_mb >= needed_mb + DRIVER_MEMORY_MB)) {
		add_argument("--in-memory");
		return 0;
	}
	add_argument("--no-huge");
	add_argument("--no-shconf");
	add_argument("-m");
	extend_argument("%zu", needed_mb + SPARE_MEMORY_MB);
	return 0;
}

/*
 * The file prefix names DPDK's runtime folder. Derived from the control socket, it differs between
 * daemons but stays the same after a restart, so old folders do not pile up.
 */
static void
choose_prefix(const char *control_socket)
{
	add_argument("--file-prefix=odmrpd");
	if (strcmp(control_socket, DEFAULT_CONTROL_SOCKET) != 0)
		extend_argument("-%08x",
				rte_hash_crc(control_socket, (uint32_t)strlen(control_socket), 0));
}

static int
choose_arguments(const struct config *config)
{
	add_argument("odmrpd");
	/* For log types that register later, the first pattern that matches wins. */
	add_argument("--log-level=lib.telemetry:error");
	add_argument("--log-level=lib.*:warning");
	choose_lcores(config->workers);
	choose_prefix(config->control_socket);
	return choose_memory(config, choose_devices(config));
}

int
eal_start(const struct daemon_options *options, const struct config *config)
{
	bool given = options->eal_argc > 1;
	int argc = options->eal_argc;
	char **argv = options->eal_argv;
	int parsed;

	if (!given) {
		if (choose_arguments(config) < 0)
			return -1;
		argc = chosen.count;
		argv = chosen.items;
	}
	/* DPDK's own stream also writes to syslog, which would double each line in the journal. */
	rte_openlog_stream(stderr);
	/* Exit handlers run in reverse, so this runs after DPDK has removed its socket there. */
	atexit(remove_runtime_dir);
	parsed = rte_eal_init(argc, argv);
	if (parsed < 0) {
		log_line(RTE_LOG_ERR, "DPDK did not start: %s%s", rte_strerror(rte_errno),
			 given ? "; without EAL options, odmrpd picks ones that need no hugepages"
			       : "");
		return -1;
	}
	snprintf(runtime_dir, sizeof(runtime_dir), "%s", rte_eal_get_runtime_dir());

	if (parsed < argc - 1)
		log_line(RTE_LOG_ERR, "%s is not an EAL option", argv[parsed + 1]);
	else if (rte_lcore_count() < 2)
		log_line(RTE_LOG_ERR,
			 "the EAL options give one lcore; odmrpd needs one for control "
			 "and one for each worker, as in -l 0-1");
	else
		return 0;
	eal_stop();
	return -1;
}

void
eal_stop(void)
{
	rte_eal_cleanup();
}
