/* SPDX-License-Identifier: BSD-3-Clause */

/* The driver for a `device` port: any DPDK device, named by its PCI address or vdev string. */

#ifndef APP_ODMRPD_PORT_DPDK_DEVICE_H
#define APP_ODMRPD_PORT_DPDK_DEVICE_H

#include "app/odmrpd/port/driver.h"

extern const struct link_driver device_driver;

#endif
