/* SPDX-License-Identifier: BSD-3-Clause */

/* Reads the kernel's one-line files under /sys. What cannot be read is empty, or 0. */

#ifndef APP_ODMRPD_PORT_KERNEL_SYSFS_H
#define APP_ODMRPD_PORT_KERNEL_SYSFS_H

#include <stddef.h>

/* Returned by value, so that `sysfs_line(...).s` can stand in a call. */
struct sysfs_text {
	char s[64];
};

/* Without its newline. */
struct sysfs_text sysfs_line(const char *folder, const char *file);
unsigned long sysfs_number(const char *folder, const char *file);

/* The last part of a symbolic link's target. */
struct sysfs_text sysfs_link(const char *folder, const char *link);

#endif
