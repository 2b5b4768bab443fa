/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/group_mesh.h"

#include "control/odmrp/tables/session.h"

static bool
is_enabled(const struct odmrp_config *config)
{
	return config->group_mesh.enabled;
}

/* A forwarder of the group sends on all ports, since other sources' data may head any way. */
static portset_t
mesh_ports(struct extension *self, const struct session *session)
{
	return session->links[BY_GROUP].owner->forwarded > 0 ? self->odmrp->mesh_ports : 0;
}

static void
forwarder_changed(struct extension *self, struct session *session, bool forwards)
{
	const struct index_entry *group = session->links[BY_GROUP].owner;

	if (!ip_addr_is_multicast(&session->key.group) || group->forwarded != (forwards ? 1 : 0))
		return;
	if (forwards)
		self->odmrp->counters[ODMRP_GROUP_MESH_JOINS]++;
	for (struct session *other = group->sessions; other != NULL;
	     other = other->links[BY_GROUP].next) {
		if (other != session)
			session_publish(other);
	}
}

const struct extension_ops group_mesh_extension = {
	.is_enabled = is_enabled,
	.mesh_ports = mesh_ports,
	.forwarder_changed = forwarder_changed,
};
