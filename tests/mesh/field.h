/* SPDX-License-Identifier: BSD-3-Clause */

/* Routers that move over a flat field astride the date line, linked while they are in range. */

#ifndef TESTS_MESH_FIELD_H
#define TESTS_MESH_FIELD_H

#include "tests/mesh/mesh.h"

#define FIELD_RANGE 250.0 /* the default */
#define FIELD_STEP MS(100)

struct rover {
	double east; /* metres */
	double north;
	double east_mps;
	double north_mps;
	bool has_fix; /* each second */
	bool samples; /* its neighbours' signals, at each step */
};

struct field {
	struct mesh *mesh;
	struct rover rovers[MESH_MAX_NODES];
};

/* Makes the links and gives the routers what they sense, without moving the time. */
void field_update(struct field *field);
/* In whole steps. */
void field_run(struct field *field, usec_t duration);

#endif
