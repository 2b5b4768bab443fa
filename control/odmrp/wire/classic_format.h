/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The struct wire_codec functions of the classic format, whose fields have fixed places. What that
 * format changes in the protocol itself is in extensions/classic.
 */

#ifndef CONTROL_ODMRP_WIRE_CLASSIC_FORMAT_H
#define CONTROL_ODMRP_WIRE_CLASSIC_FORMAT_H

#include "control/odmrp/wire/codec.h"

bool wire_is_classic(const struct wire_config *config, const struct wire_input *input);
void wire_decode_classic(const struct wire_config *config, const struct wire_input *input);
bool wire_append_classic(const struct wire_config *config, struct wire_output *output,
			 const struct odmrp_message *message);
void wire_seal_classic(struct wire_output *output, const struct ip_addr *sender, uint32_t *number);

#endif
