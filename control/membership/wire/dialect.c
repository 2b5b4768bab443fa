/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/membership/wire/dialect.h"

#include <netinet/in.h>

#define EXPONENT_MAX 7U
#define EXPONENT_BIAS 3

/* clang-format off */
const struct dialect dialects[IP_FAMILIES] = {
	[IP_V4] = {
		.protocol = IPPROTO_IGMP,
		.all_hosts = {{[10] = 0xff, 0xff, 224, 0, 0, 1}},
		.all_snoopers = {{[10] = 0xff, 0xff, 224, 0, 0, 106}},
		.response_at = 1,
		.response_bits = 8,
		.response_unit = 100 * USEC_PER_MS,
		.group_at = 4,
		.kinds = {
			{MESSAGE_QUERY, GENERATION_FILTERS, 0x11, 8},
			{MESSAGE_JOIN, GENERATION_LEAVES, 0x16, 8},
			{MESSAGE_JOIN, GENERATION_JOINS, 0x12, 8},
			{MESSAGE_LEAVE, GENERATION_LEAVES, 0x17, 8},
			{MESSAGE_REPORT, GENERATION_FILTERS, 0x22, 8},
			{MESSAGE_ADVERTISEMENT, GENERATION_FILTERS, 0x30, ADVERTISEMENT_LEN},
			{MESSAGE_SOLICITATION, GENERATION_FILTERS, 0x31, DISCOVERY_HEADER_LEN},
			{MESSAGE_TERMINATION, GENERATION_FILTERS, 0x32, DISCOVERY_HEADER_LEN},
		},
	},
	[IP_V6] = {
		.protocol = IPPROTO_ICMPV6,
		.all_hosts = {{0xff, 0x02, [15] = 0x01}},
		.all_snoopers = {{0xff, 0x02, [15] = 0x6a}},
		.response_at = 4,
		.response_bits = 16,
		.response_unit = USEC_PER_MS,
		.group_at = 8,
		.kinds = {
			{MESSAGE_QUERY, GENERATION_FILTERS, 130, 24},
			{MESSAGE_JOIN, GENERATION_LEAVES, 131, 24},
			{MESSAGE_LEAVE, GENERATION_LEAVES, 132, 24},
			{MESSAGE_REPORT, GENERATION_FILTERS, 143, 8},
			{MESSAGE_ADVERTISEMENT, GENERATION_FILTERS, 151, ADVERTISEMENT_LEN},
			{MESSAGE_SOLICITATION, GENERATION_FILTERS, 152, DISCOVERY_HEADER_LEN},
			{MESSAGE_TERMINATION, GENERATION_FILTERS, 153, DISCOVERY_HEADER_LEN},
		},
	},
};
/* clang-format on */

/* A code whose top bit is clear is the value itself. Any other holds an exponent and a mantissa. */
uint32_t
time_code_value(uint32_t code, unsigned int bits)
{
	uint32_t hidden_bit = 1U << (bits - 4);
	uint32_t exponent = code / hidden_bit & EXPONENT_MAX;

	if (code < 1U << (bits - 1))
		return code;
	return (hidden_bit | code % hidden_bit) << (exponent + EXPONENT_BIAS);
}

uint32_t
time_code_of(uint64_t value, unsigned int bits)
{
	uint32_t top_bit = 1U << (bits - 1);
	uint32_t hidden_bit = 1U << (bits - 4);

	if (value < top_bit)
		return (uint32_t)value;
	for (uint32_t exponent = 0; exponent <= EXPONENT_MAX; exponent++) {
		uint64_t mantissa = (value >> (exponent + EXPONENT_BIAS)) - hidden_bit;

		if (mantissa < hidden_bit)
			return top_bit | exponent * hidden_bit | (uint32_t)mantissa;
	}
	return (1U << bits) - 1;
}
