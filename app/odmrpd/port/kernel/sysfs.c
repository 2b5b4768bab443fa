/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/kernel/sysfs.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct sysfs_text
sysfs_line(const char *folder, const char *file)
{
	struct sysfs_text text = {""};
	char path[PATH_MAX];
	FILE *stream;

	snprintf(path, sizeof(path), "%s/%s", folder, file);
	stream = fopen(path, "re");
	if (stream == NULL)
		return text;
	if (fgets(text.s, sizeof(text.s), stream) != NULL)
		text.s[strcspn(text.s, "\n")] = '\0';
	fclose(stream);
	return text;
}

unsigned long
sysfs_number(const char *folder, const char *file)
{
	return strtoul(sysfs_line(folder, file).s, NULL, 0);
}

struct sysfs_text
sysfs_link(const char *folder, const char *link)
{
	struct sysfs_text text = {""};
	char target[PATH_MAX] = "";
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", folder, link);
	if (readlink(path, target, sizeof(target) - 1) > 0)
		snprintf(text.s, sizeof(text.s), "%s", basename(target));
	return text;
}
