/* SPDX-License-Identifier: BSD-3-Clause */

/* The driver for an `interface` port: a Linux interface that we share with the kernel. */

#ifndef APP_ODMRPD_PORT_AF_PACKET_AF_PACKET_H
#define APP_ODMRPD_PORT_AF_PACKET_AF_PACKET_H

#include "app/odmrpd/port/driver.h"

extern const struct link_driver af_packet_driver;

#endif
