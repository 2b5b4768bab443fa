/* SPDX-License-Identifier: BSD-3-Clause */

/* Finds out why DPDK could not take a PCI NIC. DPDK itself says only that it failed. */

#ifndef APP_ODMRPD_PORT_DPDK_PCI_FAILURE_H
#define APP_ODMRPD_PORT_DPDK_PCI_FAILURE_H

#include "app/odmrpd/port/dpdk/pci.h"
#include "app/odmrpd/port/driver.h"

/* Sets `error` to the cause and its cure. `ret` is what ethdev_attach() returned. */
void pci_explain_failure(struct config_error *error, const struct port_config *port,
			 const struct pci_nic *nic, int ret);

#endif
