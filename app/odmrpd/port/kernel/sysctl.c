/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/kernel/sysctl.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "app/odmrpd/log.h"

#define SYSCTL_PATH_SIZE 96

static int
open_setting(const char *family, const char *interface, const char *setting, int flags)
{
	char path[SYSCTL_PATH_SIZE];

	snprintf(path, sizeof(path), "/proc/sys/net/%s/conf/%s/%s", family, interface, setting);
	return open(path, flags | O_CLOEXEC);
}

char
sysctl_get(const char *family, const char *interface, const char *setting)
{
	int fd = open_setting(family, interface, setting, O_RDONLY);
	char digit;

	if (fd < 0)
		return '0';
	if (read(fd, &digit, 1) != 1)
		digit = '0';
	close(fd);
	return digit;
}

void
sysctl_put(const char *family, const char *interface, const char *setting, char digit)
{
	int fd = open_setting(family, interface, setting, O_WRONLY);

	if (fd < 0 || write(fd, &digit, 1) != 1)
		log_line(RTE_LOG_DEBUG, "cannot set %s of %s: %s", setting, interface,
			 strerror(errno));
	if (fd >= 0)
		close(fd);
}
