/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/wire/auth/auth.h"

#include <stdlib.h>

#include "lib/packet/bytes.h"
#include "lib/rfc5444/writer.h"

/* RFC 7182, 13.6. */
#define TLV_TIMESTAMP 6
#define TIMESTAMP_POSIX 1
#define TIMESTAMP_ARBITRARY 3

#define POSIX_LEN 4
#define SERIAL_LEN 12
/* The TLV block's length, and two TLVs with four bytes of header each. */
#define STAMP_OVERHEAD (2 + 4 + POSIX_LEN + 4 + SERIAL_LEN)

/* What a packet's two timestamps say. Times are in seconds, and wrap. */
struct stamp {
	uint32_t wall;
	uint32_t run;
	uint32_t number;
	uint32_t steady;
};

void
auth_init(struct auth *auth, struct control *control, uint64_t *counters)
{
	auth->control = control;
	auth->counters = counters;
	replay_init(&auth->replay);
}

void
auth_release(struct auth *auth)
{
	icv_set_keys(&auth->icv, NULL);
	replay_clear(&auth->replay);
}

void
auth_configure(struct auth *auth, const struct auth_config *config)
{
	auth->clock_tolerance_s = config->clock_tolerance_s;
	auth->max_senders = config->max_senders;
	icv_set_keys(&auth->icv, config->keys);
}

static bool
has_keys(const struct auth *auth)
{
	return auth->icv.keys.count > 0;
}

size_t
auth_overhead(const struct auth *auth)
{
	return has_keys(auth) ? STAMP_OVERHEAD + icv_overhead(&auth->icv) : 0;
}

static uint32_t
wall_seconds(const struct auth *auth)
{
	return auth->control->env.wall_seconds(auth->control->env.context);
}

static uint32_t
steady_seconds(const struct auth *auth)
{
	return (uint32_t)(auth->control->now / USEC_PER_SEC);
}

static void
write_stamp(struct auth *auth, struct auth_run *run, struct rfc5444_writer *writer)
{
	const struct control_env *env = &auth->control->env;
	uint8_t posix[POSIX_LEN], serial[SERIAL_LEN];
	const struct rfc5444_tlv tlvs[] = {
		{TLV_TIMESTAMP, TIMESTAMP_POSIX, .len = POSIX_LEN, .value = posix},
		{TLV_TIMESTAMP, TIMESTAMP_ARBITRARY, .len = SERIAL_LEN, .value = serial},
	};

	/* A new run begins with the first packet, and whenever the numbers wrap. */
	if (run->next_number == 0)
		run->name = env->random(env->context);
	put_be32(posix, wall_seconds(auth));
	put_be32(serial, run->name);
	put_be32(serial + 4, run->next_number++);
	put_be32(serial + 8, steady_seconds(auth));
	rfc5444_write_packet(writer, RFC5444_PACKET_TLVS, 0);
	for (size_t i = 0; i < ARRAY_SIZE(tlvs); i++)
		rfc5444_write_tlv(writer, &tlvs[i]);
}

bool
auth_sign(struct auth *auth, unsigned int port, struct datagram *datagram,
	  uint8_t buffer[UINT16_MAX])
{
	struct rfc5444_writer writer = {.bytes = buffer, .size = UINT16_MAX};

	if (!has_keys(auth))
		return true;
	write_stamp(auth, &auth->runs[port][ip_addr_family(&datagram->src)], &writer);
	memcpy(buffer + writer.len, datagram->payload + 1, datagram->len - 1);
	if (!icv_sign(&auth->icv, &datagram->src, buffer, datagram->len + STAMP_OVERHEAD)) {
		auth->counters[WIRE_AUTH_TX_FAILED]++;
		return false;
	}
	datagram->payload = buffer;
	datagram->len += auth_overhead(auth);
	return true;
}

/* There must be exactly one timestamp of each kind (as in RFC 7183, 6.3). */
static bool
read_stamp(struct rfc5444_tlvs tlvs, struct stamp *stamp)
{
	unsigned int posix = 0, serial = 0;
	struct rfc5444_tlv tlv;

	while (rfc5444_next_tlv(&tlvs, &tlv)) {
		if (tlv.type != TLV_TIMESTAMP)
			continue;
		if (tlv.extension == TIMESTAMP_POSIX && tlv.len == POSIX_LEN) {
			stamp->wall = get_be32(tlv.value);
			posix++;
		} else if (tlv.extension == TIMESTAMP_ARBITRARY && tlv.len == SERIAL_LEN) {
			stamp->run = get_be32(tlv.value);
			stamp->number = get_be32(tlv.value + 4);
			stamp->steady = get_be32(tlv.value + 8);
			serial++;
		}
	}
	return posix == 1 && serial == 1;
}

static bool
refuse(struct auth *auth, enum wire_counter reason)
{
	auth->counters[reason]++;
	return false;
}

static bool
is_authentic(struct auth *auth, const char *port, const struct datagram *datagram,
	     struct stamp *stamp)
{
	/*
	 * The log limits lines by their format, so each fault has its own: a flood of one kind then
	 * does not hide the others.
	 */
	static const struct {
		enum wire_counter counter;
		const char *warning;
	} faults[] = {
		[ICV_ABSENT] =
			{WIRE_AUTH_UNSIGNED,
			 "%s on %s sends unsigned packets; a router needs security.key_file"},
		[ICV_UNKNOWN_KEY] = {WIRE_AUTH_UNKNOWN_KEY,
				     "%s on %s signs with a key that is not in our key file"},
		[ICV_WRONG] = {WIRE_AUTH_BAD_ICV,
			       "%s on %s sends wrongly signed packets; it has another secret for "
			       "the same key identifier, or they are forged"},
	};
	enum icv_verdict verdict = ICV_ABSENT;
	struct rfc5444_packet packet;

	if (rfc5444_read_packet(&packet, datagram->payload, datagram->len) == 0 &&
	    read_stamp(packet.tlvs, stamp))
		verdict = icv_verify(&auth->icv, &datagram->src, datagram->payload, &packet);
	if (verdict == ICV_GOOD)
		return true;
	control_log(auth->control, CONTROL_WARNING, faults[verdict].warning,
		    ip_addr_text(&datagram->src).s, port);
	return refuse(auth, faults[verdict].counter);
}

static bool
is_tolerable(const struct auth *auth, int64_t seconds)
{
	return auth->clock_tolerance_s == 0 || llabs(seconds) <= auth->clock_tolerance_s;
}

static void
warn_of_clock(const struct auth *auth, const char *port, const struct ip_addr *sender, int64_t skew,
	      bool accepted)
{
	control_log(auth->control, CONTROL_WARNING,
		    "the clock of %s on %s is %lld s %s ours, so %s; set the clocks, or raise "
		    "security.clock_tolerance_s (0 for a network with no clock)",
		    ip_addr_text(sender).s, port, llabs(skew), skew > 0 ? "ahead of" : "behind",
		    accepted ? "its packets will be refused once either router restarts"
			     : "its packets are refused");
}

/*
 * Adds a sender to the replay table. Another may be forgotten to make room, but only once a replay
 * of its last packet would be refused as stale, even if its clock was ahead of ours.
 */
static struct replay_sender *
add_sender(struct auth *auth, const struct replay_key *key)
{
	int64_t silence_s = auth->clock_tolerance_s > 0 ? 2 * auth->clock_tolerance_s + 1 : 0;

	return replay_add(&auth->replay, key, auth->max_senders,
			  (int64_t)auth->control->now - silence_s * (int64_t)USEC_PER_SEC);
}

static bool
is_fresh_and_new(struct auth *auth, const char *port, const struct ip_addr *addr,
		 const struct stamp *stamp)
{
	const struct replay_key key = {*addr, stamp->run};
	struct replay_sender *sender = table_find(&auth->replay.senders, &key);
	int64_t skew = (int64_t)stamp->wall - wall_seconds(auth);
	uint32_t steady_offset = stamp->steady - steady_seconds(auth);

	if (sender != NULL && !replay_is_new(sender, stamp->number))
		return refuse(auth, WIRE_AUTH_REPLAYED);
	if (is_tolerable(auth, skew)) {
		if (sender == NULL && (sender = add_sender(auth, &key)) == NULL)
			return refuse(auth, WIRE_AUTH_SENDER_LIMIT);
		sender->steady_offset = steady_offset;
	} else {
		/*
		 * The wall clocks disagree: either one has stepped, or this packet is an old one.
		 * If the two steady clocks are as far apart as before, it was a step.
		 */
		bool stepped = sender != NULL &&
			       is_tolerable(auth, (int32_t)(steady_offset - sender->steady_offset));

		warn_of_clock(auth, port, addr, skew, stepped);
		if (!stepped)
			return refuse(auth, WIRE_AUTH_STALE);
	}
	replay_record(&auth->replay, sender, stamp->number, auth->control->now);
	return true;
}

bool
auth_admit(struct auth *auth, unsigned int port, const struct datagram *datagram)
{
	const char *name = auth->control->ports[port].name;
	struct stamp stamp = {0};

	return !has_keys(auth) || (is_authentic(auth, name, datagram, &stamp) &&
				   is_fresh_and_new(auth, name, &datagram->src, &stamp));
}
