/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/log.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include <rte_hash_crc.h>

#include "app/odmrpd/event_loop.h"
#include "lib/common.h"

#define LINE_SIZE 1024
#define LIMIT_PERIOD (30 * USEC_PER_SEC)
#define LIMIT_LINES 5

RTE_LOG_REGISTER(log_type, odmrpd, INFO);

struct limit {
	const void *kind;
	usec_t period_end;
	unsigned int passed;
	uint32_t digests[LIMIT_LINES]; /* of the lines that passed */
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
emit(uint32_t level, const char *text, unsigned long suppressed)
{
	char escaped[4 * LINE_SIZE];
	char note[48] = "";

	escape(escaped, text);
	if (suppressed > 0)
		snprintf(note, sizeof(note), " (and %lu like it)", suppressed);
	rte_log(level, (uint32_t)log_type, "odmrpd: %s%s\n", escaped, note);
}

void
log_line(uint32_t level, const char *format, ...)
{
	char text[LINE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	emit(level, text, 0);
}

/* Finds or makes the entry for a kind of line. Once the table is full, new kinds share the last. */
static struct limit *
find_limit(const void *kind)
{
	struct limit *last = &limits[ARRAY_SIZE(limits) - 1];
	struct limit *limit = limits;

	while (limit < last && limit->kind != NULL && limit->kind != kind)
		limit++;
	limit->kind = kind;
	return limit;
}

static bool
may_pass(struct limit *limit, const char *text)
{
	uint32_t digest = rte_hash_crc(text, (uint32_t)strlen(text), 0);
	usec_t now = event_loop_now();

	if (now >= limit->period_end) {
		limit->period_end = now + LIMIT_PERIOD;
		limit->passed = 0;
	}
	if (limit->passed == LIMIT_LINES)
		return false;
	for (unsigned int i = 0; i < limit->passed; i++) {
		if (limit->digests[i] == digest)
			return false;
	}
	limit->digests[limit->passed++] = digest;
	return true;
}

void
log_limited(uint32_t level, const void *kind, const char *format, ...)
{
	char text[LINE_SIZE];
	struct limit *limit;
	va_list args;

	if (!rte_log_can_log((uint32_t)log_type, level))
		return;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	limit = find_limit(kind);
	if (!may_pass(limit, text)) {
		limit->suppressed++;
		return;
	}
	emit(level, text, limit->suppressed);
	limit->suppressed = 0;
}

void
log_set_level(uint32_t level)
{
	rte_log_set_level((uint32_t)log_type, level);
}
