/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/kernel/radio_watch.h"

#include "app/odmrpd/event_loop.h"

/* Some drivers ask their firmware at each reading, while the control core waits. */
#define READING_INTERVAL (5 * USEC_PER_SEC)

void
radio_watch_init(struct radio_watch *watch, int interface)
{
	*watch = (struct radio_watch){0};
	watch->is_radio = nl80211_find_radio(interface, &watch->radio) == 0;
}

static bool
same_settings(const struct radio_settings *a, const struct radio_settings *b)
{
	return a->mode == b->mode && a->on_channel == b->on_channel &&
	       a->mesh_forwarding == b->mesh_forwarding && a->power_saving == b->power_saving;
}

/* A radio that is down has yet to be set up, so its settings mean nothing. */
static void
read_settings(struct radio_watch *watch)
{
	struct radio_settings settings = {0};

	watch->next_reading = event_loop_now() + READING_INTERVAL;
	if (watch->admin_up && nl80211_get_settings(&watch->radio, &settings) < 0)
		return;
	watch->changed |= !same_settings(&settings, &watch->settings);
	watch->settings = settings;
}

void
radio_watch_refresh(struct radio_watch *watch, const struct kernel_interface *interface)
{
	if (!watch->is_radio)
		return;
	watch->admin_up = interface->admin_up;
	read_settings(watch);
	watch->changed = false;
}

bool
radio_watch_check(struct radio_watch *watch)
{
	if (watch->is_radio && event_loop_now() >= watch->next_reading)
		read_settings(watch);
	return watch->changed;
}
