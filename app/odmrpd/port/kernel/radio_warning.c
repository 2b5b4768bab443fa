/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/kernel/radio_warning.h"

/* For a mesh port that relays packets back out of the radio that they came from. */
static const char *
relaying_warning(const struct radio_settings *radio)
{
	if (radio->mesh_forwarding)
		return "802.11s forwarding is on, so every radio repeats every packet; "
		       "run `iw dev INTERFACE set mesh_param mesh_fwding=0`";
	if (radio->mode == RADIO_MANAGED)
		return "the radio is in managed mode, so it hears only an access point, and "
		       "relaying to that wastes airtime; take it down and run "
		       "`iw dev INTERFACE set type ibss`, or set medium = \"wired\"";
	if (radio->mode == RADIO_ACCESS_POINT)
		return "the radio is an access point, which repeats its clients' multicast itself, "
		       "so relaying wastes airtime; take it down and run "
		       "`iw dev INTERFACE set type ibss`, or set medium = \"wired\"";
	return NULL;
}

/* For a mesh port that does not relay. That is right only where 802.11 does it in our place. */
static const char *
wired_warning(const struct radio_settings *radio)
{
	bool in_mesh = radio->mode == RADIO_MESH_POINT && radio->on_channel;

	if (radio->mode == RADIO_AD_HOC || (in_mesh && !radio->mesh_forwarding))
		return "the medium is \"wired\", so nothing is relayed between radios that are out "
		       "of each other's range; set medium = \"radio\", and run `odmrpctl reload`";
	return NULL;
}

static const char *
power_warning(const struct radio_settings *radio)
{
	if (!radio->power_saving)
		return NULL;
	/* Changing mesh_power_mode in place would not wake the links to peers that it has already.
	 */
	if (radio->mode == RADIO_MESH_POINT)
		return "802.11s power saving is on, so neighbours hold multicast back until a "
		       "beacon; run `iw dev INTERFACE mesh leave`, and join without mesh_power_mode";
	return "power saving is on, so the access point holds multicast back until a beacon; "
	       "run `iw dev INTERFACE set power_save off`";
}

const char *
radio_warning(const struct radio_settings *radio, const struct port_config *port)
{
	const char *warning = NULL;

	if (port->role == PORT_MESH)
		warning = port->medium == MEDIUM_RADIO ? relaying_warning(radio)
						       : wired_warning(radio);
	return warning != NULL ? warning : power_warning(radio);
}
