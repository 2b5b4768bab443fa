/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/dpdk/pci.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "app/odmrpd/port/kernel/sysfs.h"

bool
pci_nic_parse(struct pci_nic *nic, const char *text)
{
	struct rte_pci_addr address;
	char name[2 * PCI_PRI_STR_SIZE];

	snprintf(name, sizeof(name), "%.*s", (int)strcspn(text, ","), text);
	if (rte_pci_addr_parse(name, &address) != 0)
		return false;
	rte_pci_device_name(&address, name, sizeof(nic->address));
	memcpy(nic->address, name, sizeof(nic->address));
	snprintf(nic->folder, sizeof(nic->folder), PCI_DEVICES "/%.*s", (int)PCI_PRI_STR_SIZE,
		 name);
	return true;
}

/* The value of a bond's argument that names a member, or NULL. DPDK 23.11 renamed the key. */
static const char *
member_named_by(const char *argument)
{
	static const char *const keys[] = {"slave=", "member="};

	for (size_t i = 0; i < sizeof(keys) / sizeof(*keys); i++) {
		if (strncmp(argument, keys[i], strlen(keys[i])) == 0)
			return argument + strlen(keys[i]);
	}
	return NULL;
}

struct pci_nics
pci_nics_of(const char *devargs)
{
	struct pci_nics nics = {0};

	if (pci_nic_parse(&nics.items[0], devargs)) {
		nics.count = 1;
		return nics;
	}
	for (const char *comma = strchr(devargs, ','); comma != NULL && nics.count < MAX_NICS;
	     comma = strchr(comma + 1, ',')) {
		const char *member = member_named_by(comma + 1);

		if (member != NULL && pci_nic_parse(&nics.items[nics.count], member))
			nics.count++;
	}
	nics.are_members = nics.count > 0;
	return nics;
}

static bool
is_on_uio(const struct pci_nic *nic)
{
	return strstr(sysfs_link(nic->folder, "driver").s, "uio") != NULL;
}

bool
pci_needs_physical_addresses(const struct pci_nic *nic)
{
	return is_on_uio(nic) ||
	       strcmp(sysfs_line(nic->folder, "iommu_group/name").s, "vfio-noiommu") == 0;
}

bool
pci_is_virtual_function(const struct pci_nic *nic)
{
	return sysfs_link(nic->folder, "physfn").s[0] != '\0';
}

/* The kernel makes the link to the driver anew at each binding, under a new inode number. */
ino_t
pci_binding(const struct pci_nic *nic)
{
	char path[sizeof(nic->folder) + sizeof("/driver")];
	struct stat link;

	snprintf(path, sizeof(path), "%s/driver", nic->folder);
	return lstat(path, &link) == 0 ? link.st_ino : 0;
}

const char *
pci_warning(const struct pci_nic *nic)
{
	if (is_on_uio(nic) && strncmp(sysfs_line(nic->folder, "iommu_group/type").s, "DMA", 3) == 0)
		return "the NIC is on uio behind an IOMMU, which blocks its DMA; bind it to "
		       "vfio-pci, or boot with iommu=pt";
	return NULL;
}
