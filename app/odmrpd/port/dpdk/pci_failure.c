/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/dpdk/pci_failure.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/vfio.h>
#include <rte_eal.h>
#include <rte_memory.h>
#include <rte_version.h>

#include "app/odmrpd/port/dpdk/memory.h"
#include "app/odmrpd/port/kernel/sysfs.h"

#define DEVBIND "`dpdk-devbind.py -b vfio-pci ADDRESS`"

/* Each of these returns a cause with its cure, or NULL if it finds nothing wrong. */

static const char *
binding_fault(const struct pci_nic *nic)
{
	struct sysfs_text driver = sysfs_link(nic->folder, "driver");

	if (access(nic->folder, F_OK) < 0)
		return "there is no such PCI device; `dpdk-devbind.py --status` lists them";
	if (!rte_eal_has_pci())
		return "the EAL option --no-pci hides it; remove that and restart";
	if (driver.s[0] == '\0')
		return "it is bound to no driver; run " DEVBIND;
	/* Mellanox's and Microsoft's DPDK drivers work through the kernel's. */
	if (strstr(driver.s, "uio") == NULL && strstr(driver.s, "vfio") == NULL &&
	    strncmp(driver.s, "mlx", 3) != 0 && strcmp(driver.s, "mana") != 0)
		return "the kernel's own driver has it; run " DEVBIND
		       ", or name it as an `interface`";
	return NULL;
}

static const char *
physical_address_fault(const struct pci_nic *nic)
{
	if (!pci_needs_physical_addresses(nic))
		return NULL;
	if (geteuid() != 0)
		return "only root can open a NIC that no IOMMU confines; restart odmrpd, which opens "
		       "its ports before it becomes security.user, or use vfio-pci with an IOMMU";
	if (!rte_eal_has_hugepages() || rte_eal_iova_mode() != RTE_IOVA_PA)
		return "with no IOMMU it needs hugepages and their physical addresses, which DPDK takes "
		       "only as it starts; reserve hugepages and restart odmrpd, and in any EAL options "
		       "give --iova-mode=pa and not --no-huge";
	return NULL;
}

static const char *
vfio_group_fault(const struct pci_nic *nic)
{
	struct vfio_group_status status = {.argsz = sizeof(status)};
	struct sysfs_text group = sysfs_link(nic->folder, "iommu_group");
	char path[sizeof("/dev/vfio/") + sizeof(group.s)];
	bool viable;
	int fd;

	snprintf(path, sizeof(path), "/dev/vfio/%s", group.s);
	fd = group.s[0] != '\0' ? open(path, O_RDWR | O_CLOEXEC) : -1;
	if (fd < 0 && errno == EBUSY)
		return "another program has it; stop that";
	if (fd < 0 && errno == EACCES)
		return "this user may not open its file in /dev/vfio; have udev give that to the "
		       "user, or restart odmrpd, which opens its ports before it becomes security.user";
	if (fd < 0 && errno == EPERM)
		return "the module vfio-pci was loaded after odmrpd had started; restart odmrpd";
	if (fd < 0)
		return NULL;
	viable = ioctl(fd, VFIO_GROUP_GET_STATUS, &status) < 0 ||
		 (status.flags & VFIO_GROUP_FLAGS_VIABLE) != 0;
	close(fd);
	return viable ? NULL
		      : "another device of its IOMMU group is bound to the kernel; bind them all to vfio-pci";
}

/* From DPDK 23.11 on, each small page takes one of the kernel's limited DMA mappings. */
static const char *
mapping_fault(void)
{
	unsigned long limit;

	if (RTE_VERSION < RTE_VERSION_NUM(23, 11, 0, 0) || rte_eal_has_hugepages())
		return NULL;
	limit = sysfs_number("/sys/module/vfio_iommu_type1/parameters", "dma_entry_limit");
	if (limit != 0 && rte_eal_get_physmem_size() / (uint64_t)getpagesize() > limit)
		return "without hugepages, DPDK's memory needs more DMA mappings than the module "
		       "vfio_iommu_type1 allows; raise its dma_entry_limit, or " HUGEPAGES_CURE;
	return NULL;
}

static const char *
driver_fault(int ret)
{
	if (ret == -ENOTSUP || ret == -EFAULT)
		return "no installed driver of DPDK's takes it; install the one for this NIC (Debian's "
		       "librte-meta-allpmds has them all)";
	return "its driver refused it, and DPDK's own lines in the log say why";
}

void
pci_explain_failure(struct config_error *error, const struct port_config *port,
		    const struct pci_nic *nic, int ret)
{
	const char *fault = binding_fault(nic);

	if (fault == NULL)
		fault = physical_address_fault(nic);
	if (fault == NULL && strstr(sysfs_link(nic->folder, "driver").s, "vfio") != NULL) {
		fault = vfio_group_fault(nic);
		if (fault == NULL)
			fault = mapping_fault();
	}
	port_error(error, port, "DPDK cannot attach the NIC at %s: %s", nic->address,
		   fault != NULL ? fault : driver_fault(ret));
}
