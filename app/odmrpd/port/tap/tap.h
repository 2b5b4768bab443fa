/* SPDX-License-Identifier: BSD-3-Clause */

/* The driver for a `tap` port, which connects the router's own applications to the mesh. */

#ifndef APP_ODMRPD_PORT_TAP_TAP_H
#define APP_ODMRPD_PORT_TAP_TAP_H

#include "app/odmrpd/port/driver.h"

extern const struct link_driver tap_driver;

#endif
