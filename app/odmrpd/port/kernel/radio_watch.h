/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Keeps up with the settings of the radio beneath a link, for the control core. The kernel
 * announces no change of mesh_fwding or of power saving, so a radio is read every few seconds. An
 * interface that is no radio is asked once, when its link is opened.
 */

#ifndef APP_ODMRPD_PORT_KERNEL_RADIO_WATCH_H
#define APP_ODMRPD_PORT_KERNEL_RADIO_WATCH_H

#include "app/odmrpd/port/kernel/netlink.h"
#include "app/odmrpd/port/kernel/nl80211.h"

struct radio_watch {
	struct nl80211_radio radio;
	struct radio_settings settings; /* all zero while the interface is down, or is no radio */
	usec_t next_reading;
	bool is_radio;
	bool admin_up;
	bool changed; /* since the last radio_watch_refresh() */
};

void radio_watch_init(struct radio_watch *watch, int interface);
/* Brings `settings` up to date. If the kernel does not answer, they stay as they were. */
void radio_watch_refresh(struct radio_watch *watch, const struct kernel_interface *interface);
/* Call this a few times a second. Returns true if a refresh is due. */
bool radio_watch_check(struct radio_watch *watch);

#endif
