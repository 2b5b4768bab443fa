/* SPDX-License-Identifier: BSD-3-Clause */

/* These TLVs are only advice, so a value that makes no sense is ignored, but not its message. */

#include "control/odmrp/wire/rfc5444/hop_tlvs.h"

#include <math.h>
#include <sys/param.h>

#include "lib/packet/bytes.h"

#define PER_DEGREE 1e7 /* of latitude and longitude */
#define HUNDREDTHS 100.0
#define MOTION_LEN 16
#define LIFETIME_LEN 4
#define LIFETIME_ENDLESS UINT32_MAX

static unsigned int
addr_len(const struct odmrp_message *message)
{
	return ip_family_len(ip_addr_family(&message->key.source));
}

static int
put_addr(const struct odmrp_message *message, uint8_t *value, const struct ip_addr *addr)
{
	unsigned int len = addr_len(message);

	memcpy(value, wire_layout_addr_bytes(addr, len), len);
	return (int)len;
}

enum tlv_result
hop_read_sender(struct odmrp_message *message, const struct rfc5444_tlv *tlv)
{
	struct tlv_value value = wire_layout_value(tlv);

	message->query.hop.sender = wire_layout_addr(value.at, addr_len(message));
	return TLV_READ;
}

int
hop_write_sender(const struct odmrp_message *message, uint8_t *value)
{
	const struct query_hop *hop = &message->query.hop;

	if (!hop->has_motion && !hop->lifetime.is_predicted && hop->cluster.role == CLUSTER_NONE)
		return TLV_ABSENT;
	return put_addr(message, value, &hop->sender);
}

enum tlv_result
hop_read_motion(struct odmrp_message *message, const struct rfc5444_tlv *tlv)
{
	struct query_hop *hop = &message->query.hop;
	struct tlv_value value = wire_layout_value(tlv);

	hop->motion = (struct motion){
		.latitude = (int32_t)get_be32(value.at) / PER_DEGREE,
		.longitude = (int32_t)get_be32(value.at + 4) / PER_DEGREE,
		.speed_mps = get_be16(value.at + 8) / HUNDREDTHS,
		.course_deg = get_be16(value.at + 10) / HUNDREDTHS,
	};
	hop->range_m = get_be32(value.at + 12);
	hop->has_motion = hop->range_m > 0 && motion_is_valid(&hop->motion);
	return TLV_READ;
}

int
hop_write_motion(const struct odmrp_message *message, uint8_t *value)
{
	const struct query_hop *hop = &message->query.hop;

	if (!hop->has_motion)
		return TLV_ABSENT;
	put_be32(value, (uint32_t)lround(hop->motion.latitude * PER_DEGREE));
	put_be32(value + 4, (uint32_t)lround(hop->motion.longitude * PER_DEGREE));
	put_be16(value + 8, (uint16_t)lround(hop->motion.speed_mps * HUNDREDTHS));
	put_be16(value + 10, (uint16_t)lround(hop->motion.course_deg * HUNDREDTHS));
	put_be32(value + 12, hop->range_m);
	return MOTION_LEN;
}

enum tlv_result
hop_read_lifetime(struct odmrp_message *message, const struct rfc5444_tlv *tlv)
{
	struct tlv_value value = wire_layout_value(tlv);
	uint32_t ms = get_be32(value.at);
	struct lifetime lifetime = {true, ms == LIFETIME_ENDLESS ? TIME_NEVER : ms * USEC_PER_MS};

	if (message->kind == ODMRP_JOIN_QUERY)
		message->query.hop.lifetime = lifetime;
	else
		message->reply.lifetime = lifetime;
	return TLV_READ;
}

int
hop_write_lifetime(const struct odmrp_message *message, uint8_t *value)
{
	const struct lifetime *lifetime = message->kind == ODMRP_JOIN_QUERY
						  ? &message->query.hop.lifetime
						  : &message->reply.lifetime;

	put_be32(value, MIN(lifetime->left / USEC_PER_MS, LIFETIME_ENDLESS));
	return lifetime->is_predicted ? LIFETIME_LEN : TLV_ABSENT;
}

static unsigned int
heads_named(enum cluster_role role)
{
	return role == CLUSTER_FULL_GATEWAY || role == CLUSTER_DISTRIBUTED_GATEWAY ? 2 : 0;
}

enum tlv_result
hop_read_cluster(struct odmrp_message *message, const struct rfc5444_tlv *tlv)
{
	struct cluster_claim *claim = &message->query.hop.cluster;
	unsigned int len = addr_len(message);
	struct tlv_value value = wire_layout_value(tlv);

	claim->role = value.at[0] < CLUSTER_ROLES ? value.at[0] : CLUSTER_NONE;
	for (unsigned int i = 0; i < heads_named(claim->role); i++) {
		struct ip_addr head = wire_layout_addr(value.at + 1 + i * len, len);

		/*
		 * An unknown head stays all zeros. 0.0.0.0 is stored otherwise, and would not
		 * compare equal to that.
		 */
		if (!ip_addr_is_unspecified(&head))
			claim->heads[i] = head;
	}
	return TLV_READ;
}

int
hop_write_cluster(const struct odmrp_message *message, uint8_t *value)
{
	const struct cluster_claim *claim = &message->query.hop.cluster;
	int len = 1;

	value[0] = (uint8_t)claim->role;
	for (unsigned int i = 0; i < heads_named(claim->role); i++)
		len += put_addr(message, value + len, &claim->heads[i]);
	return claim->role != CLUSTER_NONE ? len : TLV_ABSENT;
}
