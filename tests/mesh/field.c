/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/mesh/field.h"

#include <math.h>

#include "control/odmrp/extensions/mobility/mobility.h"
#include "tests/mesh/parts.h"

#define LATITUDE (-60.0) /* where a degree of longitude is half as long */
#define METRES_PER_DEGREE 111195.0
#define EDGE_DBM (-85.0)

static void
give_fix(struct node *node, const struct rover *rover)
{
	const struct motion motion = {
		.latitude = LATITUDE + rover->north / METRES_PER_DEGREE,
		.longitude = remainder(180 + 2 * rover->east / METRES_PER_DEGREE, 360),
		.speed_mps = hypot(rover->east_mps, rover->north_mps),
		.course_deg =
			fmod(450 - atan2(rover->north_mps, rover->east_mps) * 180 / M_PI, 360),
	};

	odmrp_set_position(node_router(node)->odmrp, POSITION_GPSD, &motion,
			   node->mesh->clock.now + MS(5000));
	node_run(node);
}

/* Power falls with the cube of the distance, and each sample is off by up to 1 dB. */
static void
give_sample(struct node *node, const struct node *neighbor, double distance)
{
	double noise = mesh_random(node->mesh, 201) / 100.0 - 1;
	uint8_t mac[MAC_LEN];

	node_mac(neighbor, RADIO_PORT, mac);
	assert_true(odmrp_add_signal(node_router(node)->odmrp, mac,
				     EDGE_DBM + 30 * log10(FIELD_RANGE / distance) + noise));
	node_run(node);
}

static void
update_link(struct field *field, unsigned int a, unsigned int b)
{
	const struct rover *rovers = field->rovers;
	struct mesh *mesh = field->mesh;
	double distance = hypot(rovers[a].east - rovers[b].east, rovers[a].north - rovers[b].north);

	if (distance > FIELD_RANGE) {
		mesh_cut(mesh, a, b);
		return;
	}
	if (!mesh_hears(mesh, a, b))
		mesh_link(mesh, a, b);
	if (rovers[a].samples)
		give_sample(mesh->nodes[a], mesh->nodes[b], distance);
}

void
field_update(struct field *field)
{
	struct mesh *mesh = field->mesh;

	for (unsigned int a = 0; a < mesh->node_count; a++) {
		if (field->rovers[a].has_fix && mesh->clock.now % USEC_PER_SEC == 0)
			give_fix(mesh->nodes[a], &field->rovers[a]);
		for (unsigned int b = 0; b < mesh->node_count; b++) {
			if (b != a)
				update_link(field, a, b);
		}
	}
}

void
field_run(struct field *field, usec_t duration)
{
	for (usec_t done = 0; done < duration; done += FIELD_STEP) {
		mesh_run(field->mesh, FIELD_STEP);
		for (unsigned int i = 0; i < field->mesh->node_count; i++) {
			struct rover *rover = &field->rovers[i];

			rover->east += rover->east_mps * FIELD_STEP / USEC_PER_SEC;
			rover->north += rover->north_mps * FIELD_STEP / USEC_PER_SEC;
		}
		field_update(field);
	}
}
