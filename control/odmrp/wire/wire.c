/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/wire/wire.h"

#include <stdlib.h>

#include "control/odmrp/wire/classic_format.h"
#include "control/odmrp/wire/rfc5444/decode.h"
#include "control/odmrp/wire/rfc5444/encode.h"
#include "control/odmrp/wire/state.h"

#define FIRST_EXPERIMENTAL_TYPE 224 /* RFC 5444, 6.2 */

const struct counter_info wire_counter_info[] = {WIRE_COUNTERS(COUNTER_INFO)};

static const struct wire_codec codecs[] = {
	[WIRE_RFC5444] = {"rfc5444", wire_is_rfc5444, wire_decode_rfc5444, wire_append_rfc5444},
	[WIRE_CLASSIC] = {"classic", wire_is_classic, wire_decode_classic, wire_append_classic,
			  wire_seal_classic, .lone_queries = true},
};

const struct ip_addr wire_manet_routers[IP_FAMILIES] = {
	[IP_V4] = {{[10] = 0xff, 0xff, 224, 0, 0, 109}},
	[IP_V6] = {{0xff, 0x02, [15] = 0x6d}},
};

void
wire_config_defaults(struct wire_config *config)
{
	config->format = WIRE_RFC5444;
	for (unsigned int kind = 0; kind < ODMRP_KINDS; kind++)
		config->types[kind] = (uint8_t)(FIRST_EXPERIMENTAL_TYPE + kind);
	config->auth = (struct auth_config){.clock_tolerance_s = 30, .max_senders = 4096};
}

struct wire *
wire_create(struct control *control, const struct wire_config *config)
{
	struct wire *wire = calloc(1, sizeof(*wire));

	if (wire == NULL)
		return NULL;
	wire->control = control;
	auth_init(&wire->auth, control, wire->counters);
	wire_configure(wire, config);
	return wire;
}

void
wire_destroy(struct wire *wire)
{
	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		for (unsigned int i = 0; i < PORT_BUNDLES; i++)
			free(wire->bundles[port][i].payload.bytes);
	}
	auth_release(&wire->auth);
	free(wire);
}

static void
change_format(struct wire *wire, enum wire_format format)
{
	const struct control_env *env = &wire->control->env;

	wire->codec = &codecs[format];
	wire->other_codec = &codecs[format == WIRE_CLASSIC ? WIRE_RFC5444 : WIRE_CLASSIC];
	wire->other_format_logged = false;
	/* Start at random, since neighbours may remember our numbers from before a restart. */
	if (wire->codec->seal != NULL)
		wire->number = env->random(env->context);
}

void
wire_configure(struct wire *wire, const struct wire_config *config)
{
	wire_flush(wire);
	wire->config = *config;
	auth_configure(&wire->auth, &config->auth);
	if (wire->codec != &codecs[config->format])
		change_format(wire, config->format);
}

const uint64_t *
wire_counters(const struct wire *wire)
{
	return wire->counters;
}
