/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/ports.h"

#include "control/odmrp/origin.h"
#include "control/odmrp/session.h"

void
ports_read(struct odmrp *odmrp)
{
	odmrp->mesh_ports = 0;
	odmrp->radio_ports = 0;
	memset(odmrp->signalling_ports, 0, sizeof(odmrp->signalling_ports));
	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		const struct control_port *state = &odmrp->control->ports[port];

		if (state->name == NULL || !state->up || state->role != PORT_MESH)
			continue;
		odmrp->mesh_ports |= PORT_BIT(port);
		if (state->medium == MEDIUM_RADIO)
			odmrp->radio_ports |= PORT_BIT(port);
		for (unsigned int family = 0; family < IP_FAMILIES; family++) {
			if (!ip_addr_is_unspecified(&state->addr[family]))
				odmrp->signalling_ports[family] |= PORT_BIT(port);
		}
	}
	if (odmrp->config.classic)
		odmrp->signalling_ports[IP_V6] = 0;
}

static void
release_source(struct session *session)
{
	if (session->origin != NULL) {
		origin_stop(session);
	} else {
		session->ingress = PORT_NONE;
		session_publish(session);
	}
}

void
odmrp_port_changed(struct odmrp *odmrp, unsigned int port)
{
	const struct control_port *state = &odmrp->control->ports[port];
	bool has_hosts = state->name != NULL && state->up && state->role == PORT_HOST;
	struct session *session;

	ports_read(odmrp);
	neighbors_pardon(odmrp, port);
	TABLE_FOREACH(session, &odmrp->sessions) {
		if (session->ingress == port && !has_hosts)
			release_source(session);
		/* A branch outlasts a flap, but a removed port's number may go to another. */
		if (state->name == NULL)
			forwarding_remove(session, port);
		session_update_members(session);
	}
}

void
odmrp_release_sources(struct odmrp *odmrp, unsigned int port, enum ip_family family)
{
	struct session *session;

	TABLE_FOREACH(session, &odmrp->sessions) {
		if (session->ingress == port && ip_addr_family(&session->key.source) == family)
			release_source(session);
	}
}
