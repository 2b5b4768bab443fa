/* SPDX-License-Identifier: BSD-3-Clause */

/* An interface's one-digit settings under /proc/sys/net. `family` is "ipv4" or "ipv6". */

#ifndef APP_ODMRPD_PORT_KERNEL_SYSCTL_H
#define APP_ODMRPD_PORT_KERNEL_SYSCTL_H

/* A setting that cannot be read counts as '0'. */
char sysctl_get(const char *family, const char *interface, const char *setting);
void sysctl_put(const char *family, const char *interface, const char *setting, char digit);

#endif
