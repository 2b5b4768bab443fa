/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A target is a file fuzz_NAME.c with the first two functions, and a row in meson.build. It checks
 * with cmocka's assertions, so it can use the fixtures of the other tests.
 */

#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include "tests/unit/unit.h"

/* What is left of an input. Past its end it reads as zeros. */
struct input {
	const uint8_t *at;
	size_t len;
};

void fuzz_one(struct input input);
/* Calls fuzz_seed() with each input to start from. */
void fuzz_seeds(void);

void fuzz_seed(const void *bytes, size_t len);

static inline uint8_t
take_byte(struct input *input)
{
	if (input->len == 0)
		return 0;
	input->len--;
	return *input->at++;
}

/* Takes a length and that many bytes, or as many as are left. */
static inline struct input
take_part(struct input *input)
{
	size_t len = take_byte(input);
	struct input part = {input->at, len < input->len ? len : input->len};

	input->at += part.len;
	input->len -= part.len;
	return part;
}

#endif
