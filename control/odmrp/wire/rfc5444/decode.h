/* SPDX-License-Identifier: BSD-3-Clause */

/* Reads RFC 5444 packets: the recognise() and decode() of struct wire_codec. */

#ifndef CONTROL_ODMRP_WIRE_RFC5444_DECODE_H
#define CONTROL_ODMRP_WIRE_RFC5444_DECODE_H

#include "control/odmrp/wire/codec.h"

bool wire_is_rfc5444(const struct wire_config *config, const struct wire_input *input);
void wire_decode_rfc5444(const struct wire_config *config, const struct wire_input *input);

#endif
