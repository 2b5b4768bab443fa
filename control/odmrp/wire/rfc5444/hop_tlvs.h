/* SPDX-License-Identifier: BSD-3-Clause */

/* The TLVs of mobility prediction and passive clustering, for the rows of layout.c. */

#ifndef CONTROL_ODMRP_WIRE_RFC5444_HOP_TLVS_H
#define CONTROL_ODMRP_WIRE_RFC5444_HOP_TLVS_H

#include "control/odmrp/wire/rfc5444/layout.h"

enum tlv_result hop_read_sender(struct odmrp_message *message, const struct rfc5444_tlv *tlv);
int hop_write_sender(const struct odmrp_message *message, uint8_t *value);

enum tlv_result hop_read_motion(struct odmrp_message *message, const struct rfc5444_tlv *tlv);
int hop_write_motion(const struct odmrp_message *message, uint8_t *value);

/* In a query or a reply. */
enum tlv_result hop_read_lifetime(struct odmrp_message *message, const struct rfc5444_tlv *tlv);
int hop_write_lifetime(const struct odmrp_message *message, uint8_t *value);

enum tlv_result hop_read_cluster(struct odmrp_message *message, const struct rfc5444_tlv *tlv);
int hop_write_cluster(const struct odmrp_message *message, uint8_t *value);

#endif
