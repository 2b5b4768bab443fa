/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/log.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

#include "app/odmrpd/loop.h"
#include "lib/common.h"

#define LINE_SIZE 1024
#define LIMIT_PERIOD (10 * USEC_PER_SEC)
#define LIMIT_LINES 3

RTE_LOG_REGISTER(log_type, odmrpd, INFO);

struct limit {
	const void *kind;
	usec_t period_end;
	unsigned int passed;
	unsigned long suppressed;
};

static struct limit limits[128];

static void
escape(char *out, const char *text)
{
	for (; *text != '\0'; text++) {
		if (iscntrl((unsigned char)*text))
			out += sprintf(out, "\\x%02x", (unsigned char)*text);
		else
			*out++ = *text;
	}
	*out = '\0';
}

static void
emit(uint32_t level, unsigned long suppressed, const char *format, va_list args)
{
	char text[LINE_SIZE];
	char escaped[4 * LINE_SIZE];
	char note[48] = "";

	vsnprintf(text, sizeof(text), format, args);
	escape(escaped, text);
	if (suppressed > 0)
		snprintf(note, sizeof(note), " (and %lu like it)", suppressed);
	rte_log(level, (uint32_t)log_type, "odmrpd: %s%s\n", escaped, note);
}

void
log_line(uint32_t level, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	emit(level, 0, format, args);
	va_end(args);
}

/* Kinds beyond the table's size share its last entry. */
static struct limit *
find_limit(const void *kind)
{
	struct limit *limit = limits;

	while (limit->kind != NULL && limit->kind != kind &&
	       limit < &limits[ARRAY_SIZE(limits) - 1])
		limit++;
	limit->kind = kind;
	return limit;
}

static bool
may_pass(struct limit *limit)
{
	usec_t now = loop_now();

	if (now >= limit->period_end) {
		limit->period_end = now + LIMIT_PERIOD;
		limit->passed = 0;
	}
	if (limit->passed == LIMIT_LINES) {
		limit->suppressed++;
		return false;
	}
	limit->passed++;
	return true;
}

void
log_limited(uint32_t level, const void *kind, const char *format, ...)
{
	struct limit *limit;
	va_list args;

	if (level > log_get_level())
		return;
	limit = find_limit(kind);
	if (!may_pass(limit))
		return;
	va_start(args, format);
	emit(level, limit->suppressed, format, args);
	va_end(args);
	limit->suppressed = 0;
}

void
log_set_level(uint32_t level)
{
	rte_log_set_level((uint32_t)log_type, level);
}

uint32_t
log_get_level(void)
{
	return (uint32_t)rte_log_get_level((uint32_t)log_type);
}
