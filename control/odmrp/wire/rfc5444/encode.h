/* SPDX-License-Identifier: BSD-3-Clause */

/* Writes RFC 5444 packets: the append() of struct wire_codec. */

#ifndef CONTROL_ODMRP_WIRE_RFC5444_ENCODE_H
#define CONTROL_ODMRP_WIRE_RFC5444_ENCODE_H

#include "control/odmrp/wire/codec.h"

bool wire_append_rfc5444(const struct wire_config *config, struct wire_output *output,
			 const struct odmrp_message *message);

#endif
