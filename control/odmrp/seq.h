/* SPDX-License-Identifier: BSD-3-Clause */

/* Sequence numbers (base draft, 6). Only this file knows how wide they are. */

#ifndef CONTROL_ODMRP_SEQ_H
#define CONTROL_ODMRP_SEQ_H

#include <stdbool.h>
#include <stdint.h>

#include "control/odmrp/config.h"

static inline uint32_t
seq_max(const struct odmrp_config *config)
{
	return config->format.long_seq ? UINT32_MAX : UINT16_MAX;
}

/* The draft's formula: half-way round, a signed subtraction would call neither newer. */
static inline bool
seq_is_newer(const struct odmrp_config *config, uint32_t a, uint32_t b)
{
	uint32_t half = seq_max(config) / 2;

	return a > b ? a - b <= half : b - a > half;
}

static inline uint32_t
seq_add(const struct odmrp_config *config, uint32_t seq, uint32_t step)
{
	return (seq + step) & seq_max(config);
}

#endif
