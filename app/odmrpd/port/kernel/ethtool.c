/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/kernel/ethtool.h"

#include <net/if.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/ethtool.h>
#include <linux/sockios.h>

/* Runs an ethtool command. If the driver does not answer, `command` stays as it is. */
static void
ask(const char *interface, void *command)
{
	struct ifreq request = {.ifr_data = command};
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return;
	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", interface);
	ioctl(fd, SIOCETHTOOL, &request);
	close(fd);
}

unsigned int
ethtool_queue_pairs(const char *interface)
{
	struct ethtool_channels channels = {.cmd = ETHTOOL_GCHANNELS};

	ask(interface, &channels);
	return channels.combined_count != 0 ? channels.combined_count : 1;
}

struct ethtool_name
ethtool_driver(const char *interface)
{
	struct ethtool_drvinfo info = {.cmd = ETHTOOL_GDRVINFO};
	struct ethtool_name name;

	ask(interface, &info);
	snprintf(name.s, sizeof(name.s), "%s", info.driver);
	return name;
}

bool
ethtool_strips_vlan_tags(const char *interface)
{
	struct ethtool_value flags = {.cmd = ETHTOOL_GFLAGS};

	ask(interface, &flags);
	return (flags.data & ETH_FLAG_RXVLAN) != 0;
}
