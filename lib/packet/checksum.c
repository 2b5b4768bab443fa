/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/packet/checksum.h"

#include "lib/packet/bytes.h"

uint32_t
checksum_add(uint32_t sum, const void *data, size_t len)
{
	const uint8_t *bytes = data;
	uint64_t total = sum;

	for (size_t i = 0; i + 1 < len; i += 2)
		total += get_be16(bytes + i);
	if (len % 2 != 0)
		total += (uint32_t)bytes[len - 1] << 8;
	while (total > 0xffff)
		total = (total & 0xffff) + (total >> 16);
	return (uint32_t)total;
}

uint32_t
checksum_pseudo(const struct ip_addr *src, const struct ip_addr *dst, uint8_t protocol, size_t len)
{
	unsigned int addr_len = ip_family_len(ip_addr_family(dst));
	size_t offset = sizeof(dst->bytes) - addr_len;
	uint32_t sum = protocol + (uint32_t)len;

	sum = checksum_add(sum, src->bytes + offset, addr_len);
	return checksum_add(sum, dst->bytes + offset, addr_len);
}
