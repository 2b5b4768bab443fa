/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * For tests in which nothing may expire. The history and the hold age by the workers' clock, which
 * runs on while a busy machine stalls the test. The linker asks here how fast that clock ticks,
 * and so no stall within the rig's patience outlasts even the shortest lifetime.
 */

#include <stdint.h>

#define SLOWDOWN 40

uint64_t real_tsc_hz(void) __asm__("__real_rte_get_tsc_hz");
uint64_t slow_tsc_hz(void) __asm__("__wrap_rte_get_tsc_hz");

uint64_t
slow_tsc_hz(void)
{
	return real_tsc_hz() * SLOWDOWN;
}
