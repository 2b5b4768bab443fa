/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/packet/verdict.h"

const struct counter_info verdict_info[VERDICT_COUNT] = {VERDICTS(COUNTER_INFO)};
