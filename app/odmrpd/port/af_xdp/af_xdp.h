/* SPDX-License-Identifier: BSD-3-Clause */

/* The driver for an `interface` port with driver = "af_xdp", which is faster than af_packet. */

#ifndef APP_ODMRPD_PORT_AF_XDP_AF_XDP_H
#define APP_ODMRPD_PORT_AF_XDP_AF_XDP_H

#include "app/odmrpd/port/driver.h"

extern const struct link_driver af_xdp_driver;

#endif
