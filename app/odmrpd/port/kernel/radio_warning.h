/* SPDX-License-Identifier: BSD-3-Clause */

/* Judges whether a radio's settings suit the port on it. docs/guide/radios.md lists the cases. */

#ifndef APP_ODMRPD_PORT_KERNEL_RADIO_WARNING_H
#define APP_ODMRPD_PORT_KERNEL_RADIO_WARNING_H

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/port/kernel/nl80211.h"

/* Returns a constant that names the worst fault and its cure, or NULL if there is none. */
const char *radio_warning(const struct radio_settings *radio, const struct port_config *port);

#endif
