/* SPDX-License-Identifier: BSD-3-Clause */

/* Feeds the router its position from gpsd, reconnecting as needed. Nothing in it blocks. */

#ifndef APP_ODMRPD_GPSD_H
#define APP_ODMRPD_GPSD_H

#include "app/odmrpd/daemon.h"

/* The daemon's router must outlive it. NULL when out of memory. */
struct gpsd *gpsd_open(struct daemon *daemon);
/* Takes NULL too. */
void gpsd_close(struct gpsd *gpsd);

/* The daemon's configuration may have changed. */
void gpsd_configure(struct gpsd *gpsd);

/* "off", "connecting" or "connected". */
const char *gpsd_state(const struct gpsd *gpsd);

#endif
