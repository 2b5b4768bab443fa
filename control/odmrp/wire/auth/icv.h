/* SPDX-License-Identifier: BSD-3-Clause */

/* The packet ICV of RFC 7182 with type extension 2: HMAC-SHA-256 over the sender and the packet. */

#ifndef CONTROL_ODMRP_WIRE_AUTH_ICV_H
#define CONTROL_ODMRP_WIRE_AUTH_ICV_H

#include <openssl/types.h>

#include "lib/packet/addr.h"
#include "lib/rfc5444/reader.h"

#define ICV_MAX_KEYS 16
#define ICV_MAX_KEY_ID 16
#define ICV_MIN_SECRET 16
#define ICV_MAX_SECRET 64 /* HMAC would hash a longer one down */

struct icv_key {
	uint8_t id_len;
	uint8_t secret_len;
	uint8_t id[ICV_MAX_KEY_ID];
	uint8_t secret[ICV_MAX_SECRET];
};

/* The first signs, and all verify. */
struct icv_keys {
	unsigned int count;
	struct icv_key items[ICV_MAX_KEYS];
};

/* The keys in use. It starts zeroed. */
struct icv {
	struct icv_keys keys;
	EVP_MAC_CTX *hmac; /* made at first use */
};

enum icv_verdict {
	ICV_GOOD,
	ICV_ABSENT,
	ICV_UNKNOWN_KEY,
	ICV_WRONG,
};

/* NULL if there is none. */
const struct icv_key *icv_find_key(const struct icv_keys *keys, const uint8_t *id, size_t id_len);

/* Wipes the old keys, and copies the new. Call it with NULL to free all that `icv` holds. */
void icv_set_keys(struct icv *icv, const struct icv_keys *keys);

/* The bytes that icv_sign() adds. */
size_t icv_overhead(const struct icv *icv);

/*
 * Adds the TLV, in place, to a packet that has other packet TLVs and room for it. Returns false
 * if OpenSSL fails.
 */
bool icv_sign(struct icv *icv, const struct ip_addr *sender, uint8_t *bytes, size_t len);

/* Checks the first ICV whose key we have, so that no packet costs more than one HMAC. */
enum icv_verdict icv_verify(struct icv *icv, const struct ip_addr *sender, const uint8_t *bytes,
			    const struct rfc5444_packet *packet);

#endif
