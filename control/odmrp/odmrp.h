/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The ODMRP engine, as the rest of the router calls it. A source's router floods a Join Query at
 * each refresh, which opens a round. Each router picks the neighbour that it heard the query from
 * as its parent. Members answer with Join Replies, and the routers that those pass through forward
 * the data.
 *
 * rounds/ has these steps, tables/ what they record, and engine/ the state and services that all
 * share. wire/ turns datagrams into messages and back, and extensions/ has the optional mechanisms.
 */

#ifndef CONTROL_ODMRP_ODMRP_H
#define CONTROL_ODMRP_ODMRP_H

#include "control/context.h"
#include "control/odmrp/config.h"
#include "control/odmrp/message.h"
#include "control/odmrp/wire/wire.h"

struct odmrp;

/* How the engine reaches its neighbours and learns about hosts. */
struct odmrp_callbacks {
	void *context;
	void (*send)(void *context, unsigned int port, const struct odmrp_message *message);
	/* The host ports that want this session. */
	portset_t (*members)(void *context, const struct session_key *key);
	/* The MAC address of a session's destination, if that is a host on such a port. */
	bool (*host_mac)(void *context, const struct ip_addr *addr, uint8_t mac[MAC_LEN]);
};

/* NULL when out of memory. The configuration is copied, lists included. */
struct odmrp *odmrp_create(struct control *control, const struct odmrp_config *config,
			   const struct odmrp_callbacks *callbacks);
void odmrp_destroy(struct odmrp *odmrp);
/* Sessions live on. Returns 0, or -ENOMEM with nothing changed. */
int odmrp_configure(struct odmrp *odmrp, const struct odmrp_config *config);

void odmrp_receive(struct odmrp *odmrp, const struct wire_sender *sender,
		   const struct odmrp_message *message);

/*
 * Data came from a new or moved source on a host port, or for a flooded group on any port. `first`
 * is the packet or NULL; the session's rule then says whether a query has carried it.
 */
void odmrp_first_data(struct odmrp *odmrp, unsigned int port, const struct session_key *key,
		      const struct query_data *first);

/* callbacks.members() may now answer otherwise for sessions of this group. */
void odmrp_members_changed(struct odmrp *odmrp, const struct ip_addr *group);

/* The port's entry in struct control has changed. */
void odmrp_port_changed(struct odmrp *odmrp, unsigned int port);

/* Another router now takes in this host port's sources of this family. */
void odmrp_release_sources(struct odmrp *odmrp, unsigned int port, enum ip_family family);

#endif
