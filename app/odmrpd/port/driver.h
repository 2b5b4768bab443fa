/* SPDX-License-Identifier: BSD-3-Clause */

/* What each kind of link provides. Only the burst calls in `struct link` run on the workers. */

#ifndef APP_ODMRPD_PORT_DRIVER_H
#define APP_ODMRPD_PORT_DRIVER_H

#include <stdatomic.h>

#include "app/odmrpd/port/ports.h"

/* Workers and the control core both add to these; they outlive a link that is opened again. */
struct link_counters {
	_Atomic uint64_t values[LINK_COUNTER_COUNT];
};

static inline void
link_count(struct link_counters *counters, enum link_counter counter, uint64_t amount)
{
	atomic_fetch_add_explicit(&counters->values[counter], amount, memory_order_relaxed);
}

/* What the configuration asks of a link. A reload may change the first three. */
struct link_setup {
	const struct port_config *port;	   /* the untagged port on it, or else the first */
	uint32_t mtu;			   /* the largest that its ports ask for, or 0 */
	const struct prefix_list *unicast; /* the prefixes that are routed */
	struct datapath *datapath;
	struct link_counters *counters;
	int event_fd; /* any thread may add to it, to have the links refreshed */
};

struct link_status {
	bool carrier;
	uint16_t mtu;
	uint8_t mac[MAC_LEN];
	struct prefix_list addresses; /* the kernel's; the caller frees the items */
};

struct link_driver {
	const char *name;
	/* Fills in `link`. Returns the `self` of the other calls, or NULL with `error` set. */
	void *(*open)(const struct link_setup *setup, struct link *link,
		      struct config_error *error);
	/* No worker uses the link any more. */
	void (*close)(void *self);
	/* Returns 0, -ENODEV if the link must be closed, or another errno to be asked again. */
	int (*refresh)(void *self, const struct link_setup *setup, struct link_status *status);
	/* A few times a second: gathers counters, and returns true if a refresh is due. */
	bool (*check)(void *self);
	/* NULL where no DPDK device lies beneath. */
	uint16_t (*ethdev)(const void *self);
};

extern const struct link_driver af_packet_driver;
extern const struct link_driver af_xdp_driver;
extern const struct link_driver device_driver;
extern const struct link_driver tap_driver;

/* Sets `error` to a line that begins with the port's origin and name. */
void port_error(struct config_error *error, const struct port_config *port, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

#endif
