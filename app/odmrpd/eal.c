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
#include <rte_pci.h>

#include "app/odmrpd/log.h"
#include "app/odmrpd/port/assign.h"

#define MEGABYTE ((size_t)1 << 20)
/* Room for drivers, captures and ports that a reload adds. Unused pages cost nothing. */
#define SPARE_MEMORY (128 * MEGABYTE)

/* The EAL keeps pointers into its arguments, so they live as long as the process. */
static struct {
	int count;
	char *items[MAX_PORTS + 16];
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

static bool
is_first_pci_port(const struct config *config, unsigned int index)
{
	const struct port_config *port = &config->ports[index];
	struct rte_pci_addr address;
	char name[PCI_PRI_STR_SIZE + 1];

	for (unsigned int i = 0; i < index; i++) {
		if (strcmp(config->ports[i].target, port->target) == 0)
			return false;
	}
	/* Driver arguments follow a comma. */
	snprintf(name, sizeof(name), "%.*s", (int)strcspn(port->target, ","), port->target);
	return port->kind == PORT_DEVICE && rte_pci_addr_parse(name, &address) == 0;
}

/* Lets the EAL probe only the NICs that the ports name. Returns whether there are any. */
static bool
choose_devices(const struct config *config)
{
	bool any = false;

	for (unsigned int i = 0; i < config->port_count; i++) {
		if (!is_first_pci_port(config, i))
			continue;
		add_argument("--allow=");
		extend_argument("%s", config->ports[i].target);
		any = true;
	}
	if (!any)
		add_argument("--no-pci");
	return any;
}

static bool
has_free_hugepages(void)
{
	FILE *meminfo = fopen("/proc/meminfo", "re");
	static const char label[] = "HugePages_Free:";
	char line[128];
	bool found = false;

	if (meminfo == NULL)
		return false;
	while (!found && fgets(line, sizeof(line), meminfo) != NULL)
		found = strncmp(line, label, strlen(label)) == 0 &&
			strtoul(line + strlen(label), NULL, 10) > 0;
	fclose(meminfo);
	return found;
}

/* Hugepages are scarce, so they are taken only for a NIC, whose DMA may depend on them. */
static void
choose_memory(const struct config *config, bool has_nic)
{
	size_t bytes;

	if (has_nic && has_free_hugepages()) {
		add_argument("--in-memory");
		return;
	}
	bytes = datapath_memory_needed(&config->datapath, config->workers,
				       assign_count_links(config));
	add_argument("--no-huge");
	add_argument("--no-shconf");
	add_argument("-m");
	extend_argument("%zu", (bytes + SPARE_MEMORY) / MEGABYTE);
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

static void
choose_arguments(const struct config *config)
{
	add_argument("odmrpd");
	/* For log types that register later, the first pattern that matches wins. */
	add_argument("--log-level=lib.telemetry:error");
	add_argument("--log-level=lib.*:warning");
	choose_lcores(config->workers);
	choose_memory(config, choose_devices(config));
	choose_prefix(config->control_socket);
}

int
eal_start(const struct daemon_options *options, const struct config *config)
{
	bool given = options->eal_argc > 1;
	int argc = options->eal_argc;
	char **argv = options->eal_argv;
	int parsed;

	if (!given) {
		choose_arguments(config);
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
