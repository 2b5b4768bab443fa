/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Reads the state of 802.11 interfaces through nl80211. No request needs a privilege. Each waits
 * for the kernel, so they are for the control core. Failures are negative errno values.
 */

#ifndef APP_ODMRPD_PORT_KERNEL_NL80211_H
#define APP_ODMRPD_PORT_KERNEL_NL80211_H

#include <stdbool.h>
#include <stdint.h>

/* Valid for as long as the interface exists, and holds nothing that must be released. */
struct nl80211_radio {
	uint16_t family; /* the number that generic netlink gave nl80211 */
	int interface;
};

enum radio_mode {
	RADIO_OTHER,
	RADIO_AD_HOC, /* IBSS, or the like mode of 802.11p */
	RADIO_MESH_POINT,
	RADIO_MANAGED,
	RADIO_ACCESS_POINT,
};

/* The multicast rate is missing because nl80211 can set it, but has no way to report it. */
struct radio_settings {
	enum radio_mode mode;
	bool on_channel; /* a mesh point is, from joining a mesh until leaving it */
	bool mesh_forwarding;
	bool power_saving;
};

/* Fails if the interface with this index is no radio, or if the kernel has no nl80211. */
int nl80211_find_radio(int interface, struct nl80211_radio *radio);

/* Whatever the driver cannot report is false. */
int nl80211_get_settings(const struct nl80211_radio *radio, struct radio_settings *settings);

#endif
