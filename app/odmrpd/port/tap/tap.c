/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * We create the tap, and this machine's kernel is at its other end. The tap offers no offloads, so
 * frames come finished, and it disappears when our descriptor is closed.
 */

#include "app/odmrpd/port/tap/tap.h"

#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/if_tun.h>

#include "app/odmrpd/log.h"
#include "app/odmrpd/port/addresses.h"
#include "app/odmrpd/port/kernel/netlink.h"
#include "app/odmrpd/port/kernel/routes.h"
#include "app/odmrpd/port/kernel/sysctl.h"
#include "lib/datapath/frame.h"

#define TAP_DEVICE "/dev/net/tun"
#define QUEUE_FRAMES 4096

struct tap_link {
	int fd;
	char name[IFNAMSIZ];
	struct rte_mempool *pool;
	struct link_counters *counters;
	/* Used by the control core alone. */
	uint32_t mtu; /* as configured */
	struct prefix_list given;
	struct prefix_list routed; /* the unicast prefixes that we routed to the tap */
	uint64_t dropped;
	/* Used by the receiving worker alone. */
	uint8_t frame[FRAME_MAX_LEN];
};

static uint16_t
tap_receive(void *context, struct rte_mbuf **frames, uint16_t count)
{
	struct tap_link *self = context;
	uint16_t received = 0;

	while (received < count) {
		ssize_t len = read(self->fd, self->frame, sizeof(self->frame));

		if (len <= 0)
			break;
		frames[received] = frame_copy_in(self->pool, self->frame, (uint32_t)len);
		if (frames[received] == NULL) {
			link_count(self->counters, LINK_RX_NO_BUFFER, 1);
			break;
		}
		received++;
	}
	return received;
}

static uint16_t
tap_transmit(void *context, struct rte_mbuf **frames, uint16_t count)
{
	const struct tap_link *self = context;
	struct iovec parts[FRAME_MAX_SEGMENTS];
	uint16_t sent;

	for (sent = 0; sent < count; sent++) {
		unsigned int used = frame_gather(frames[sent], parts, FRAME_MAX_SEGMENTS);

		if (writev(self->fd, parts, (int)used) < 0)
			break;
	}
	rte_pktmbuf_free_bulk(frames, sent);
	return sent;
}

/*
 * Relaxes reverse-path filtering, because the kernel has no route through the tap back to the
 * mesh's sources. The kernel uses the higher of the tap's setting and that of `all`, so where `all`
 * asks for filtering, loose mode (2) is the best that we can do.
 */
static void
relax_path_filter(const char *name)
{
	sysctl_put("ipv4", name, "rp_filter",
		   sysctl_get("ipv4", "all", "rp_filter") == '0' ? '0' : '2');
	if (sysctl_get("ipv4", "all", "rp_filter") != '0' ||
	    sysctl_get("ipv4", name, "rp_filter") != '0')
		log_line(RTE_LOG_WARNING,
			 "applications on %s will not hear sources that the kernel has no route "
			 "to; set net.ipv4.conf.all.rp_filter and net.ipv4.conf.%s.rp_filter to 0",
			 name, name);
}

/* Leaves correct addresses alone, since each change would prompt a refresh, and so on forever. */
static int
give_addresses(struct tap_link *self, int index, const struct prefix_list *wanted)
{
	int ret;

	for (unsigned int i = 0; i < self->given.count; i++) {
		if (!addresses_have(wanted, &self->given.items[i]))
			netlink_remove_address(index, &self->given.items[i]);
	}
	addresses_clear(&self->given);
	ret = addresses_add_all(&self->given, wanted);
	for (unsigned int i = 0; i < wanted->count && ret == 0; i++) {
		ret = netlink_add_address(index, &wanted->items[i]);
		if (ret == 0)
			ret = routes_add_multicast(index, ip_addr_family(&wanted->items[i].addr));
	}
	return ret;
}

static int
apply(struct tap_link *self, int index, const struct link_setup *setup)
{
	int ret;

	if (setup->mtu != self->mtu) {
		ret = netlink_set_mtu(index, setup->mtu != 0 ? setup->mtu : ETH_DATA_LEN);
		if (ret < 0)
			return ret;
		self->mtu = setup->mtu;
	}
	ret = give_addresses(self, index, &setup->port->addresses);
	return ret < 0 ? ret
		       : routes_keep(index, &self->routed, setup->unicast,
				     addresses_families(&self->given));
}

static int
create(struct tap_link *self)
{
	struct ifreq request = {.ifr_flags = (short)(IFF_TAP | IFF_NO_PI | IFF_TUN_EXCL)};

	memcpy(request.ifr_name, self->name, IFNAMSIZ);
	self->fd = open(TAP_DEVICE, O_RDWR | O_NONBLOCK | O_CLOEXEC);
	return self->fd < 0 || ioctl(self->fd, TUNSETIFF, &request) < 0 ? -errno : 0;
}

static int
prepare(struct tap_link *self, const struct link_setup *setup)
{
	struct kernel_interface interface;
	int ret = netlink_get_interface(self->name, &interface);

	if (ret < 0)
		return ret;
	relax_path_filter(self->name);
	/* Skip duplicate address detection: MLD needs the link-local address at once. */
	sysctl_put("ipv6", self->name, "accept_dad", '0');
	ret = netlink_bring_up(interface.index, QUEUE_FRAMES);
	return ret < 0 ? ret : apply(self, interface.index, setup);
}

static void
tap_close(void *context)
{
	struct tap_link *self = context;

	if (self->fd >= 0)
		close(self->fd);
	addresses_clear(&self->routed);
	addresses_clear(&self->given);
	free(self);
}

static const char *
creation_cure(int ret)
{
	switch (-ret) {
	case EBUSY:
		return "an interface has that name already, so choose another";
	case ENOENT:
	case ENODEV:
		return TAP_DEVICE " is needed (modprobe tun)";
	case EPERM:
	case EACCES:
		return "run as root, or with CAP_NET_ADMIN and access to " TAP_DEVICE;
	default:
		return "check its name";
	}
}

static int
start(struct tap_link *self, const struct link_setup *setup, struct config_error *error)
{
	int ret = create(self);

	if (ret < 0) {
		port_error(error, setup->port, "cannot create tap \"%s\": %s; %s", self->name,
			   strerror(-ret), creation_cure(ret));
		return ret;
	}
	ret = prepare(self, setup);
	if (ret < 0)
		port_error(error, setup->port,
			   "the kernel refuses the addresses or MTU of tap \"%s\": %s; IPv6 "
			   "addresses need IPv6 enabled and an MTU of 1280 or more",
			   self->name, strerror(-ret));
	return ret;
}

static void *
tap_open(const struct link_setup *setup, struct link *link, struct config_error *error)
{
	struct tap_link *self = calloc(1, sizeof(*self));

	if (self == NULL) {
		port_error(error, setup->port, "out of memory");
		return NULL;
	}
	snprintf(self->name, sizeof(self->name), "%s", setup->port->target);
	self->pool = datapath_pool(setup->datapath, 0);
	self->counters = setup->counters;
	if (start(self, setup, error) < 0) {
		tap_close(self);
		return NULL;
	}
	*link = (struct link){
		.receive = tap_receive,
		.transmit = tap_transmit,
		.rx_queues = 1,
		.tx_queues = 1,
		.multi_segment = true,
		.queues = {{self, self->fd}},
	};
	return self;
}

static int
tap_refresh(void *context, const struct link_setup *setup, struct link_status *status)
{
	struct tap_link *self = context;
	struct kernel_interface interface;
	struct ifreq attached;
	int ret = netlink_get_interface(self->name, &interface);

	if (ret < 0)
		return ret;
	if (ioctl(self->fd, TUNGETIFF, &attached) < 0)
		return -ENODEV;
	/* An interface that goes down loses its routes and IPv6 addresses, so apply them again. */
	ret = interface.admin_up ? apply(self, interface.index, setup) : 0;
	if (ret < 0)
		log_limited(RTE_LOG_WARNING, &tap_driver,
			    "the kernel refuses the addresses or MTU of %s: %s", self->name,
			    strerror(-ret));
	/* The interface's MAC is the kernel's, and our end needs another. */
	interface.mac[0] ^= 0x04;
	return netlink_get_status(&interface, status);
}

static bool
tap_check(void *context)
{
	struct tap_link *self = context;
	struct kernel_interface interface;

	if (netlink_get_interface(self->name, &interface) == 0 &&
	    interface.tx_dropped > self->dropped) {
		link_count(self->counters, LINK_RX_OVERRUN, interface.tx_dropped - self->dropped);
		self->dropped = interface.tx_dropped;
	}
	return false;
}

const struct link_driver tap_driver = {
	.name = "tap",
	.open = tap_open,
	.close = tap_close,
	.refresh = tap_refresh,
	.check = tap_check,
};
