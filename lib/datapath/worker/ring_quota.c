/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/worker/ring_quota.h"

/* One sender can fill two thirds of the ring, and it takes eight to use up their port's quota. */
#define SENDER_MULTIPLE 2
#define PORT_MULTIPLE 15

/*
 * The hash needs no secret seed: whoever could aim at a sender's hash could also forge its address.
 */
struct quota_user
quota_user_of(unsigned int port, const uint8_t src_mac[MAC_LEN])
{
	uint64_t key = port;

	for (unsigned int i = 0; i < MAC_LEN; i++)
		key = key << 8 | src_mac[i];
	key *= UINT64_C(0x9e3779b97f4a7c15);
	return (struct quota_user){(uint16_t)(key >> (64 - QUOTA_SENDER_BITS)), (uint16_t)port};
}

void
quota_settle(struct ring_quota *quota, unsigned int waiting)
{
	while (quota->next - quota->oldest > waiting) {
		struct quota_user taken = quota->users[quota->oldest++ % CONTROL_RING_SIZE];

		quota->by_sender[taken.sender]--;
		quota->by_port[taken.port]--;
	}
}

bool
quota_admit(struct ring_quota *quota, struct quota_user user)
{
	uint32_t room = CONTROL_RING_SIZE - 1 - (quota->next - quota->oldest);

	if (quota->by_sender[user.sender] >= SENDER_MULTIPLE * room ||
	    quota->by_port[user.port] >= PORT_MULTIPLE * room)
		return false;
	quota->users[quota->next++ % CONTROL_RING_SIZE] = user;
	quota->by_sender[user.sender]++;
	quota->by_port[user.port]++;
	return true;
}
