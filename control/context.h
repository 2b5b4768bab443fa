/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * What the protocols in control/ share: the time, the timers, the ports, and the calls through
 * which they act. They do no I/O of their own, so the daemon, the simulators and the fuzzers all
 * run the same code. Everything here belongs to one thread.
 */

#ifndef CONTROL_CONTEXT_H
#define CONTROL_CONTEXT_H

#include <stdbool.h>
#include <stdint.h>

#include "control/timer.h"
#include "lib/common.h"
#include "lib/forward/rule.h"
#include "lib/packet/datagram.h"

enum control_log_level {
	CONTROL_WARNING,
	CONTROL_INFO,
	CONTROL_DEBUG,
};

/*
 * The outside world, as the daemon, a simulator or a test supplies it. None of these functions may
 * call back into the protocols.
 */
struct control_env {
	void *context;
	uint32_t (*random)(void *context);
	/* POSIX time, which may step. Called only to sign and check packets. */
	uint32_t (*wall_seconds)(void *context);
	/* `dst_mac` is NULL for multicast. */
	void (*send)(void *context, unsigned int port, const uint8_t *dst_mac,
		     const struct datagram *datagram);
	/* Needed only where unicast is routed. */
	void (*send_arp)(void *context, unsigned int port, const uint8_t dst_mac[MAC_LEN],
			 const uint8_t *message, size_t len);
	/*
	 * Sets a session's rule. Returns 0, or a negative errno if the session cannot be recorded.
	 */
	int (*session_set)(void *context, const struct session_key *key,
			   const struct session_rule *rule);
	void (*session_remove)(void *context, const struct session_key *key);
	/* A count that rises while the session's packets arrive. */
	uint64_t (*session_packets)(void *context, const struct session_key *key);
	/*
	 * For an IPv4 packet that rides on a query, in the classic format only. piggyback_pass()
	 * checks and rewrites it for the next hop, and returns the ports that it may leave on.
	 * piggyback_deliver() gives it to the session's members, as data from `port`.
	 */
	portset_t (*piggyback_pass)(void *context, unsigned int port, uint8_t *ip, size_t len);
	void (*piggyback_deliver)(void *context, unsigned int port, const uint8_t *ip, size_t len);
	/* `kind` is the same pointer for all lines of a kind, so that they can be rate-limited. */
	void (*log)(void *context, enum control_log_level level, const char *kind,
		    const char *line);
};

/* The Local Interface Set (base draft, 9.1), and the host ports. */
struct control_port {
	const char *name; /* NULL for an unused entry */
	enum port_role role;
	enum port_medium medium;
	bool up;
	uint16_t mtu;
	/* What control packets are sent from: link-local for IPv6, unspecified if there is none. */
	struct ip_addr addr[IP_FAMILIES];
};

struct control {
	struct control_env env;
	usec_t now;
	struct timer_queue timers;
	struct control_port ports[MAX_PORTS];
	struct prefix_list unicast; /* the destinations routed; set by the unicast extension */
};

static inline void
control_arm(struct control *control, struct timer *timer, usec_t delay)
{
	timer_arm(&control->timers, timer, control->now + delay);
}

static inline void
control_stop(struct control *control, struct timer *timer)
{
	timer_stop(&control->timers, timer);
}

/* Whether the address can be a session's group: routable multicast, or a routed unicast address. */
bool control_routes_to(const struct control *control, const struct ip_addr *group);

/* Advances the time and fires at most `budget` timers. Returns the next deadline. */
usec_t control_run(struct control *control, usec_t now, unsigned int budget);

/* A random delay, uniform from 0 to `most` (RFC 5148). */
usec_t control_jitter(const struct control *control, usec_t most);

void control_log(const struct control *control, enum control_log_level level, const char *format,
		 ...) __attribute__((format(printf, 3, 4)));

#endif
