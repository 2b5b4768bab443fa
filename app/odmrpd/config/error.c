/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/error.h"

#include <stdio.h>
#include <string.h>

#include "app/odmrpd/config/file/text.h"

/* Of a longer path only the end is shown, which leaves room for the cause. */
#define MAX_PATH_SHOWN 256

static void __attribute__((format(printf, 2, 0)))
append(struct config_error *error, const char *format, va_list args)
{
	size_t used = strlen(error->line);
	char text[sizeof(error->line)];

	vsnprintf(text, sizeof(text), format, args);
	for (const char *at = text; *at != '\0' && used + sizeof("\\xff") <= sizeof(text);) {
		size_t len = text_printable_len(at);

		if (len == 0) {
			used += (size_t)sprintf(error->line + used, "\\x%02x",
						(unsigned char)*at++);
			continue;
		}
		memcpy(error->line + used, at, len);
		used += len;
		at += len;
	}
	error->line[used] = '\0';
}

int
config_fail_more(struct config_error *error, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	append(error, format, args);
	va_end(args);
	return -1;
}

int
config_vfail(struct config_error *error, const char *file, unsigned int line, const char *format,
	     va_list args)
{
	error->line[0] = '\0';
	if (file != NULL) {
		size_t len = strlen(file);

		if (len > MAX_PATH_SHOWN)
			config_fail_more(error, "...%s", file + len - MAX_PATH_SHOWN);
		else
			config_fail_more(error, "%s", file);
		if (line != 0)
			config_fail_more(error, ":%u", line);
		config_fail_more(error, ": ");
	}
	append(error, format, args);
	return -1;
}

int
config_fail(struct config_error *error, const char *file, unsigned int line, const char *format,
	    ...)
{
	va_list args;

	va_start(args, format);
	config_vfail(error, file, line, format, args);
	va_end(args);
	return -1;
}
