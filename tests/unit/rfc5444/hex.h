/* SPDX-License-Identifier: BSD-3-Clause */

#ifndef TESTS_UNIT_RFC5444_HEX_H
#define TESTS_UNIT_RFC5444_HEX_H

#include <ctype.h>
#include <stdlib.h>

#include "tests/unit/unit.h"

struct bytes {
	uint8_t at[4096];
	size_t len;
};

/* White space may separate the bytes. */
static inline void
append_hex(struct bytes *bytes, const char *hex)
{
	for (; *hex != '\0'; hex++) {
		if (isspace((unsigned char)*hex))
			continue;
		assert_true(isxdigit((unsigned char)hex[0]) && isxdigit((unsigned char)hex[1]));
		assert_true(bytes->len < sizeof(bytes->at));
		bytes->at[bytes->len++] = (uint8_t)strtoul((char[]){hex[0], hex[1], 0}, NULL, 16);
		hex++;
	}
}

static inline struct bytes
from_hex(const char *hex)
{
	struct bytes bytes = {0};

	append_hex(&bytes, hex);
	return bytes;
}

static inline void
assert_hex(const uint8_t *bytes, size_t len, const char *hex)
{
	struct bytes expected = from_hex(hex);

	assert_int_equal(len, expected.len);
	assert_memory_equal(bytes, expected.at, len);
}

/* A copy with nothing after it, so that AddressSanitizer sees any overrun. Free it. */
static inline uint8_t *
exact_copy(const uint8_t *bytes, size_t len)
{
	uint8_t *copy = malloc(len > 0 ? len : 1);

	if (copy == NULL)
		abort();
	return memcpy(copy, bytes, len);
}

#endif
