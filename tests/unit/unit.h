/* SPDX-License-Identifier: BSD-3-Clause */

/* cmocka, after the headers that it needs. */

#ifndef TESTS_UNIT_UNIT_H
#define TESTS_UNIT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "lib/packet/addr.h"

static inline struct ip_addr
addr_of(const char *text)
{
	struct ip_addr addr;

	assert_int_equal(ip_addr_parse(&addr, text), 0);
	return addr;
}

#endif
