/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The interface to the drivers in af_packet/, af_xdp/, dpdk/ and tap/. A driver runs a link: the
 * interface or device beneath one port, or beneath several VLAN ports. Its calls run on the control
 * core; only the burst calls in `struct link` run on the workers.
 */

#ifndef APP_ODMRPD_PORT_DRIVER_H
#define APP_ODMRPD_PORT_DRIVER_H

#include <stdatomic.h>

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/port/filter.h"
#include "lib/datapath/datapath.h"

/* clang-format off */
#define LINK_COUNTERS(X) \
	X(LINK_RX_OVERRUN, "link_rx_overrun", "Frames lost because the receive queue was full") \
	X(LINK_RX_NO_BUFFER, "link_rx_no_buffer", "Frames lost for want of a packet buffer") \
	X(LINK_RX_ERROR, "link_rx_error", "Frames that arrived damaged or could not be read whole") \
	X(LINK_RX_BAD_OFFLOAD, "link_rx_bad_offload", \
	  "Frames whose sender left a checksum or segmentation that cannot be finished") \
	X(LINK_RX_SPLIT, "link_rx_split", "UDP and TCP super-frames that were split into their packets") \
	X(LINK_REOPENED, "link_reopened", "Times that the link was opened again after it had gone")
/* clang-format on */

enum link_counter {
	LINK_COUNTERS(COUNTER_ENUM) LINK_COUNTER_COUNT
};

extern const struct counter_info link_counter_info[LINK_COUNTER_COUNT];

/* Workers and the control core both add to these; they outlive a link that is opened again. */
struct link_counters {
	_Atomic uint64_t values[LINK_COUNTER_COUNT];
};

static inline void
link_count(struct link_counters *counters, enum link_counter counter, uint64_t amount)
{
	atomic_fetch_add_explicit(&counters->values[counter], amount, memory_order_relaxed);
}

/* What the configuration asks of a link. The first five may change while it is open. */
struct link_setup {
	const struct port_config *port;	   /* the untagged port on it, or else the first */
	uint32_t mtu;			   /* the largest that its ports ask for, or 0 */
	const struct prefix_list *unicast; /* the prefixes that are routed */
	struct vlan_set vlans;
	struct group_list groups; /* kept up to date only while link_status.lists_groups is set */
	bool keeps_failing;	  /* the last two tries to open it failed alike, and were logged */
	struct datapath *datapath;
	struct link_counters *counters;
	int event_fd; /* an eventfd that any thread may signal, to ask for a refresh */
};

struct link_status {
	bool carrier;
	uint16_t mtu;
	uint8_t mac[MAC_LEN];
	struct prefix_list addresses; /* the kernel's; the caller frees the items */
	bool lists_groups;	      /* the link may hear only link_setup.groups */
	const char *warning; /* a constant that says what will hurt its traffic, and the cure; or
				NULL */
};

struct link_driver {
	const char *name;
	/* Fills in `link`. Returns the `self` of the other calls, or NULL with `error` set. */
	void *(*open)(const struct link_setup *setup, struct link *link,
		      struct config_error *error);
	/* Called only when no worker uses the link any more. */
	void (*close)(void *self);
	/*
	 * Applies `setup` and reads the link's status. Returns 0, -ENODEV if the link must be
	 * closed, or another negative errno to be asked again later.
	 */
	int (*refresh)(void *self, const struct link_setup *setup, struct link_status *status);
	/* Called a few times a second. Gathers counters, and returns true if a refresh is due. */
	bool (*check)(void *self);
	/* Returns the ID of the DPDK device beneath the link. NULL for a driver that has none. */
	uint16_t (*ethdev)(const void *self);
};

/* Is given one of a DPDK device's extended statistics. */
typedef void link_xstat_fn(void *context, const char *name, uint64_t value);

/* Sets `error` to a line that begins with the port's origin and name. */
void port_error(struct config_error *error, const struct port_config *port, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

#endif
