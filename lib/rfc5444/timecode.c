/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/rfc5444/timecode.h"

#include <errno.h>

uint64_t
rfc5497_decode(uint8_t code)
{
	uint64_t eighths = (uint64_t)(8 + code % 8) << (code / 8);

	return eighths * 1000000 / 8 / 1024;
}

uint8_t
rfc5497_encode(uint64_t usec)
{
	unsigned int code = 0;

	/* Times rise with their codes, so a binary search counts those that are too short. */
	for (unsigned int step = 128; step > 0; step /= 2) {
		if (rfc5497_decode((uint8_t)(code + step - 1)) < usec)
			code += step;
	}
	return (uint8_t)code;
}

int
rfc5497_select(const uint8_t *value, size_t len, unsigned int hops)
{
	unsigned int above = UINT8_MAX;
	uint8_t code;

	if (len % 2 == 0)
		return -EBADMSG;
	/* Pairs of a code and the distance up to which it holds, and then the default. */
	code = value[len - 1];
	for (size_t at = len - 1; at > 0; at -= 2) {
		if (value[at - 1] >= above)
			return -EBADMSG;
		above = value[at - 1];
		if (hops <= above)
			code = value[at - 2];
	}
	return code;
}
