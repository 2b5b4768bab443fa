/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/wire/auth/icv.h"

#include <openssl/core_names.h>
#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/sha.h>

#include "lib/packet/bytes.h"

/* RFC 7182, 13. */
#define TLV_ICV 5
#define WITH_SOURCE_ADDRESS 2
#define HASH_SHA256 3
#define FUNCTION_HMAC 3

#define TLV_HEADER_LEN 4   /* type, flags, extension, length */
#define VALUE_HEADER_LEN 3 /* hash, function, length of the key identifier */
#define DATA_LEN SHA256_DIGEST_LENGTH

const struct icv_key *
icv_find_key(const struct icv_keys *keys, const uint8_t *id, size_t id_len)
{
	for (unsigned int i = 0; i < keys->count; i++) {
		if (keys->items[i].id_len == id_len && memcmp(keys->items[i].id, id, id_len) == 0)
			return &keys->items[i];
	}
	return NULL;
}

void
icv_set_keys(struct icv *icv, const struct icv_keys *keys)
{
	EVP_MAC_CTX_free(icv->hmac);
	icv->hmac = NULL;
	explicit_bzero(&icv->keys, sizeof(icv->keys));
	if (keys != NULL)
		icv->keys = *keys;
}

size_t
icv_overhead(const struct icv *icv)
{
	return TLV_HEADER_LEN + VALUE_HEADER_LEN + icv->keys.items[0].id_len + DATA_LEN;
}

static bool
start_hmac(struct icv *icv, const struct icv_key *key)
{
	char digest[] = OSSL_DIGEST_NAME_SHA2_256;
	const OSSL_PARAM params[] = {
		OSSL_PARAM_utf8_string(OSSL_MAC_PARAM_DIGEST, digest, sizeof(digest) - 1),
		OSSL_PARAM_END,
	};

	if (icv->hmac == NULL) {
		EVP_MAC *mac = EVP_MAC_fetch(NULL, OSSL_MAC_NAME_HMAC, NULL);

		icv->hmac = mac != NULL ? EVP_MAC_CTX_new(mac) : NULL;
		EVP_MAC_free(mac);
	}
	return icv->hmac != NULL && EVP_MAC_init(icv->hmac, key->secret, key->secret_len, params);
}

/* Takes the next packet TLV that is not an ICV, as it was encoded. */
static bool
next_covered_tlv(struct rfc5444_tlvs *tlvs, struct rfc5444_span *encoded)
{
	struct rfc5444_tlv tlv;

	do {
		encoded->at = tlvs->rest.at;
		if (!rfc5444_next_tlv(tlvs, &tlv))
			return false;
	} while (tlv.type == TLV_ICV);
	encoded->len = (size_t)(tlvs->rest.at - encoded->at);
	return true;
}

static size_t
fixed_header_len(const struct rfc5444_packet *packet)
{
	return packet->flags & RFC5444_PACKET_SEQ ? 3 : 1;
}

/*
 * Feeds the HMAC the packet as it would be without its ICVs (RFC 7182, 8.1). The TLV block is
 * always there, because it still holds the timestamps.
 */
static bool
add_packet(EVP_MAC_CTX *hmac, const uint8_t *bytes, const struct rfc5444_packet *packet)
{
	struct rfc5444_span tlv;
	uint8_t block_len[2];
	size_t covered = 0;
	bool ok;

	for (struct rfc5444_tlvs tlvs = packet->tlvs; next_covered_tlv(&tlvs, &tlv);)
		covered += tlv.len;
	put_be16(block_len, (uint16_t)covered);
	ok = EVP_MAC_update(hmac, bytes, fixed_header_len(packet)) &&
	     EVP_MAC_update(hmac, block_len, sizeof(block_len));
	for (struct rfc5444_tlvs tlvs = packet->tlvs; ok && next_covered_tlv(&tlvs, &tlv);)
		ok = EVP_MAC_update(hmac, tlv.at, tlv.len);
	return ok && EVP_MAC_update(hmac, packet->messages.at, packet->messages.len);
}

/* Writes the TLV's value (12.1, 12.2.1). Returns its length, or 0 if OpenSSL fails. */
static size_t
compute(struct icv *icv, const struct icv_key *key, const struct ip_addr *sender,
	const uint8_t *bytes, const struct rfc5444_packet *packet, uint8_t *value)
{
	uint8_t addr_len = (uint8_t)ip_family_len(ip_addr_family(sender));
	size_t data_at = VALUE_HEADER_LEN + key->id_len, data_len;

	value[0] = HASH_SHA256;
	value[1] = FUNCTION_HMAC;
	value[2] = key->id_len;
	memcpy(value + VALUE_HEADER_LEN, key->id, key->id_len);
	if (start_hmac(icv, key) && EVP_MAC_update(icv->hmac, &addr_len, 1) &&
	    EVP_MAC_update(icv->hmac, (const uint8_t *)(sender + 1) - addr_len, addr_len) &&
	    EVP_MAC_update(icv->hmac, value, data_at) && add_packet(icv->hmac, bytes, packet) &&
	    EVP_MAC_final(icv->hmac, value + data_at, &data_len, DATA_LEN))
		return data_at + data_len;
	return 0;
}

bool
icv_sign(struct icv *icv, const struct ip_addr *sender, uint8_t *bytes, size_t len)
{
	uint8_t tlv[TLV_HEADER_LEN + VALUE_HEADER_LEN + ICV_MAX_KEY_ID + DATA_LEN] = {
		TLV_ICV, RFC5444_TLV_EXTENSION | RFC5444_TLV_VALUE, WITH_SOURCE_ADDRESS,
		(uint8_t)(icv_overhead(icv) - TLV_HEADER_LEN)};
	size_t added = icv_overhead(icv);
	struct rfc5444_packet packet;
	uint8_t *messages;

	if (rfc5444_read_packet(&packet, bytes, len) < 0 ||
	    compute(icv, &icv->keys.items[0], sender, bytes, &packet, tlv + TLV_HEADER_LEN) == 0)
		return false;
	messages = bytes + len - packet.messages.len;
	memmove(messages + added, messages, packet.messages.len);
	memcpy(messages, tlv, added);
	put_be16(bytes + fixed_header_len(&packet), (uint16_t)(packet.tlvs.rest.len + added));
	return true;
}

static bool
is_our_kind(const struct rfc5444_tlv *tlv)
{
	return tlv->type == TLV_ICV && tlv->extension == WITH_SOURCE_ADDRESS &&
	       tlv->len >= VALUE_HEADER_LEN && tlv->value[0] == HASH_SHA256 &&
	       tlv->value[1] == FUNCTION_HMAC && tlv->value[2] <= tlv->len - VALUE_HEADER_LEN;
}

enum icv_verdict
icv_verify(struct icv *icv, const struct ip_addr *sender, const uint8_t *bytes,
	   const struct rfc5444_packet *packet)
{
	uint8_t expected[VALUE_HEADER_LEN + ICV_MAX_KEY_ID + DATA_LEN];
	enum icv_verdict verdict = ICV_ABSENT;
	struct rfc5444_tlvs tlvs = packet->tlvs;
	struct rfc5444_tlv tlv;

	while (rfc5444_next_tlv(&tlvs, &tlv)) {
		const struct icv_key *key;

		if (!is_our_kind(&tlv))
			continue;
		key = icv_find_key(&icv->keys, tlv.value + VALUE_HEADER_LEN, tlv.value[2]);
		if (key == NULL) {
			verdict = ICV_UNKNOWN_KEY;
			continue;
		}
		if (compute(icv, key, sender, bytes, packet, expected) != tlv.len)
			return ICV_WRONG;
		return CRYPTO_memcmp(expected, tlv.value, tlv.len) == 0 ? ICV_GOOD : ICV_WRONG;
	}
	return verdict;
}
