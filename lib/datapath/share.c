/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/share.h"

/* One sender gets two thirds of the ring, and it takes eight to use up their port's share. */
#define SENDER_MULTIPLE 2
#define PORT_MULTIPLE 15

/* No secret would help: whoever can aim at a sender's hash can send with its address. */
struct share_owner
share_owner_of(unsigned int port, const uint8_t src_mac[MAC_LEN])
{
	uint64_t key = port;

	for (unsigned int i = 0; i < MAC_LEN; i++)
		key = key << 8 | src_mac[i];
	key *= UINT64_C(0x9e3779b97f4a7c15);
	return (struct share_owner){(uint16_t)(key >> (64 - SHARE_SENDER_BITS)), (uint16_t)port};
}

void
shares_settle(struct shares *shares, unsigned int waiting)
{
	while (shares->next - shares->oldest > waiting) {
		struct share_owner taken = shares->owners[shares->oldest++ % CONTROL_RING_SIZE];

		shares->by_sender[taken.sender]--;
		shares->by_port[taken.port]--;
	}
}

bool
shares_admit(struct shares *shares, struct share_owner owner)
{
	uint32_t room = CONTROL_RING_SIZE - 1 - (shares->next - shares->oldest);

	if (shares->by_sender[owner.sender] >= SENDER_MULTIPLE * room ||
	    shares->by_port[owner.port] >= PORT_MULTIPLE * room)
		return false;
	shares->owners[shares->next++ % CONTROL_RING_SIZE] = owner;
	shares->by_sender[owner.sender]++;
	shares->by_port[owner.port]++;
	return true;
}
