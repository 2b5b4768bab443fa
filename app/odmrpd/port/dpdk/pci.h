/* SPDX-License-Identifier: BSD-3-Clause */

/* The PCI NICs behind a `device`, and what the kernel says of them. */

#ifndef APP_ODMRPD_PORT_DPDK_PCI_H
#define APP_ODMRPD_PORT_DPDK_PCI_H

#include <stdbool.h>
#include <sys/types.h>

#include <rte_pci.h>

#define PCI_DEVICES "/sys/bus/pci/devices"
/* The most members of a bond that are plugged in for it. */
#define MAX_NICS 8

struct pci_nic {
	char address[PCI_PRI_STR_SIZE + 1]; /* in full, as sysfs spells it */
	char folder[sizeof(PCI_DEVICES) + PCI_PRI_STR_SIZE + 1];
};

struct pci_nics {
	unsigned int count;
	bool are_members; /* of a bond, and not the device itself */
	struct pci_nic items[MAX_NICS];
};

/* Reads the address with which `text` begins, up to any comma. False if it has none. */
bool pci_nic_parse(struct pci_nic *nic, const char *text);

/* The NIC that a `device` names, or the members of the bond that it names, or none. */
struct pci_nics pci_nics_of(const char *devargs);

/* Whether it does DMA with no IOMMU between, and so needs hugepages and their real addresses. */
bool pci_needs_physical_addresses(const struct pci_nic *nic);

/* Only the machine that has the physical function can tell. */
bool pci_is_virtual_function(const struct pci_nic *nic);

/* A number that changes whenever the NIC is unbound from its driver or unplugged. */
ino_t pci_binding(const struct pci_nic *nic);

/* What will keep a NIC that DPDK has taken from working, with the cure; or NULL. */
const char *pci_warning(const struct pci_nic *nic);

#endif
