/* SPDX-License-Identifier: BSD-3-Clause */

/* What every layer shares: port sets, counter descriptions and a few macros. */

#ifndef LIB_COMMON_H
#define LIB_COMMON_H

#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define CONTAINER_OF(pointer, type, member)                                                        \
	((type *)(void *)((char *)(pointer)-offsetof(type, member)))

/* A port is a configured, logical one: several can share a device, each on its own VLAN. */
#define MAX_PORTS 64
#define PORT_NONE 0xff

enum port_role {
	PORT_MESH,
	PORT_HOST,
};

enum port_medium {
	MEDIUM_RADIO, /* neighbours may not hear each other, so relays go back out */
	MEDIUM_WIRED,
};

typedef uint64_t portset_t;

#define PORT_BIT(port) ((portset_t)1 << (port))

/* Runs the body with `port`, an unsigned of the caller's, set to each member in turn. */
#define PORTSET_FOREACH(port, set)                                                                 \
	for (portset_t port##_left = (set);                                                        \
	     port##_left != 0 && ((port) = (unsigned int)__builtin_ctzll(port##_left), 1);         \
	     port##_left &= port##_left - 1)

/*
 * A module lists its counters once, as X(ENUMERATOR, "name", "help"), and expands the list with
 * these two. Names are public: scripts and metrics depend on them.
 */
struct counter_info {
	const char *name;
	const char *help;
};

#define COUNTER_ENUM(id, name, help) id,
#define COUNTER_INFO(id, name, help) [id] = {name, help},

#endif
