/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/membership/lan.h"

/* A claim is valid for three announcement intervals, and a candidacy lasts a quarter of one. */
#define HOLD_INTERVALS 3
#define CANDIDACY_DIVISOR 4

static const char *
family_name(const struct lan *lan)
{
	return lan->family == IP_V4 ? "IPv4" : "IPv6";
}

static void
enter(struct lan *lan, enum lan_state state)
{
	lan->designation.state = state;
	control_stop(lan->control, &lan->designation.timer);
	lan_set_designated(lan, state == LAN_DESIGNATED);
}

static void
serve(struct lan *lan)
{
	enter(lan, LAN_DESIGNATED);
	discovery_announce(lan, discovery_announce_interval(lan));
}

static void
stand_for_election(struct lan *lan)
{
	/* Without router discovery no one would hear our candidacy, so serve at once. */
	if (!lan_port(lan)->config.router_discovery) {
		serve(lan);
		return;
	}
	enter(lan, LAN_CANDIDATE);
	control_arm(lan->control, &lan->designation.timer,
		    discovery_announce_interval(lan) / CANDIDACY_DIVISOR);
	discovery_announce(lan, discovery_announce_interval(lan));
}

static void
peer_lost(struct lan *lan)
{
	const struct ip_addr *peer = &lan->designation.peer;

	control_log(lan->control, CONTROL_INFO, "%s: %s no longer serves this LAN's %s",
		    lan_name(lan), ip_addr_text(peer).s, family_name(lan));
	/*
	 * If the lost peer was the querier too, take that over now. A querier takes minutes to time
	 * out, and no one would act on hosts' leaves meanwhile.
	 */
	if (!querier_is_self(lan) && ip_addr_equal(peer, &lan->querier.other.addr))
		querier_start(lan);
	stand_for_election(lan);
}

static void
timer_fired(struct control *control, struct timer *timer)
{
	struct lan *lan = CONTAINER_OF(timer, struct lan, designation.timer);

	(void)control;
	if (lan->designation.state == LAN_CANDIDATE)
		serve(lan);
	else
		peer_lost(lan);
}

static void
defer_to(struct lan *lan, const struct ip_addr *sender, const struct claim *claim)
{
	struct designation *designation = &lan->designation;

	if (designation->state != LAN_STANDBY)
		control_log(lan->control, CONTROL_INFO, "%s: %s serves this LAN's %s; standing by",
			    lan_name(lan), ip_addr_text(sender).s, family_name(lan));
	designation->peer = *sender;
	designation->peer_id = claim->id;
	enter(lan, LAN_STANDBY);
	control_arm(lan->control, &designation->timer, claim->hold);
}

/*
 * Whether we must give way to a claim from a candidate or from a router that serves the LAN. One
 * that already serves beats a candidate, so a router's arrival disturbs no stream.
 */
static bool
beats_ours(const struct lan *lan, const struct ip_addr *sender, const struct claim *claim)
{
	int order = lan_compare_routers(sender, &lan->addr);

	/* Without router discovery the other router cannot hear us, so we must give way. */
	if (!lan_port(lan)->config.router_discovery)
		return true;
	if (claim->state != lan->designation.state)
		return claim->state == LAN_DESIGNATED;
	return order != 0 ? order < 0 : claim->id < lan->designation.id;
}

void
designation_hear(struct lan *lan, const struct ip_addr *sender, const struct claim *claim)
{
	const struct designation *designation = &lan->designation;

	if (claim->state == LAN_DOWN || claim->state == LAN_STANDBY) {
		if (claim->state == LAN_DOWN && designation->state == LAN_STANDBY &&
		    claim->id == designation->peer_id)
			peer_lost(lan);
		return;
	}
	if (claim->state == LAN_DESIGNATED && designation->state == LAN_DESIGNATED)
		lan_count(lan, MEMBERSHIP_CONFLICTS);
	/* If we win, we answer at the peer's rate of announcements, which may be above ours. */
	if (beats_ours(lan, sender, claim))
		defer_to(lan, sender, claim);
	else if (designation->state != LAN_STANDBY)
		discovery_announce(lan, claim->hold / HOLD_INTERVALS);
}

struct claim
designation_claim(const struct lan *lan)
{
	return (struct claim){
		.state = lan->designation.state,
		.hold = HOLD_INTERVALS * discovery_announce_interval(lan),
		.id = lan->designation.id,
	};
}

void
designation_start(struct lan *lan)
{
	lan->designation.timer.fire = timer_fired;
	lan->designation.id = draw_random(lan->control);
	stand_for_election(lan);
}

void
designation_stop(struct lan *lan)
{
	enter(lan, LAN_DOWN);
}
