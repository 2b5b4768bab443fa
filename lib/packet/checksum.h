/* SPDX-License-Identifier: BSD-3-Clause */

/* The Internet checksum (RFC 1071). Sums and results are in host byte order. */

#ifndef LIB_PACKET_CHECKSUM_H
#define LIB_PACKET_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

#include "lib/packet/addr.h"

/* Adds bytes to a running sum. Only the last piece may have an odd length. */
uint32_t checksum_add(uint32_t sum, const void *data, size_t len);

/* The sum of the pseudo-header that UDP, TCP and ICMPv6 cover. */
uint32_t checksum_pseudo(const struct ip_addr *src, const struct ip_addr *dst, uint8_t protocol,
			 size_t len);

/* The value for the checksum field; 0 if the sum covered a right one. */
static inline uint16_t
checksum_finish(uint32_t sum)
{
	sum = (sum & 0xffff) + (sum >> 16);
	return (uint16_t) ~(sum + (sum >> 16));
}

#endif
