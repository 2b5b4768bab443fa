/* SPDX-License-Identifier: BSD-3-Clause */

/* Times in one byte (RFC 5497), with a constant C of 1/1024 s. They span 1 ms to 45 days. */

#ifndef LIB_RFC5444_TIMECODE_H
#define LIB_RFC5444_TIMECODE_H

#include <stddef.h>
#include <stdint.h>

#define RFC5497_VALIDITY_TIME 1 /* a message TLV */

/* Microseconds, rounded down, so that encoding them gives the same code. */
uint64_t rfc5497_decode(uint8_t code);

/* The least code that is not shorter, or else the greatest. */
uint8_t rfc5497_encode(uint64_t usec);

/* The code that a time TLV's value gives a router `hops` from the originator, or -EBADMSG. */
int rfc5497_select(const uint8_t *value, size_t len, unsigned int hops);

#endif
