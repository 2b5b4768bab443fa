/* SPDX-License-Identifier: BSD-3-Clause */

/* Feeds the router its position from gpsd, reconnecting as needed. No call here blocks. */

#ifndef APP_ODMRPD_GPSD_H
#define APP_ODMRPD_GPSD_H

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/event_loop.h"
#include "control/router.h"

struct gpsd;

/* The loop and the router must outlive the client. Returns NULL when out of memory. */
struct gpsd *gpsd_open(struct event_loop *loop, struct router *router,
		       const struct gpsd_config *config);
/* Does nothing for NULL. */
void gpsd_close(struct gpsd *gpsd);

/* Copies the settings. Reconnects only if `enabled`, the address or the port has changed. */
void gpsd_configure(struct gpsd *gpsd, const struct gpsd_config *config);

/* "off", "connecting" or "connected". */
const char *gpsd_state(const struct gpsd *gpsd);

#endif
