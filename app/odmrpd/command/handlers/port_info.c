/* SPDX-License-Identifier: BSD-3-Clause */

/* Commands for the state of the ports. */

#include "app/odmrpd/command/catalog.h"

static const char *
state_name(const struct ports *ports, const struct port_state *state)
{
	if (state->stopped || ports_router_is_stopped(ports))
		return "stopped";
	if (!state->present)
		return "absent";
	return state->up ? "up" : "down";
}

static void
describe_port(json_t *row, const struct command_context *context, unsigned int port)
{
	const struct port_state *state = ports_get(context->ports, port);
	const struct port_config *config = state->config;
	const char *medium = config->medium == MEDIUM_RADIO ? "radio" : "wired";

	put(row, "port", value_text(config->name));
	put(row, "id", value_count(port));
	put(row, "role", json_string(config->role == PORT_MESH ? "mesh" : "host"));
	put(row, "medium", value_text(config->role == PORT_MESH ? medium : NULL));
	put(row, "up", json_boolean(context->router->control.ports[port].up));
	put(row, "state", json_string(state_name(context->ports, state)));
	put(row, "link", value_text(config->target));
	put(row, "driver", value_text(state->driver));
	put(row, "vlan", config->vlan != 0 ? value_count(config->vlan) : json_null());
	put(row, "mac", value_mac(state->mac));
	put(row, "mtu", value_count(state->mtu));
	put(row, "addresses", value_prefixes(&state->addresses));
	put(row, "control_ipv4", value_addr(&state->control_addr[IP_V4]));
	put(row, "control_ipv6", value_addr(&state->control_addr[IP_V6]));
	put(row, "warning", value_text(ports_warning(context->ports, port)));
}

static void
show_port_info(struct call *call)
{
	json_t *rows = json_array();
	unsigned int port;

	PORTSET_FOREACH(port, call->arguments.ports)
		describe_port(value_row(rows), call->context, port);
	call_reply(call, rows);
}

static void
set_stopped(struct call *call, bool stopped)
{
	const struct command_context *context = call->context;
	json_t *rows = json_array();
	unsigned int port;

	PORTSET_FOREACH(port, call->arguments.ports) {
		json_t *row = value_row(rows);

		ports_set_stopped(context->ports, port, stopped);
		put(row, "port", value_port(&context->router->control, port));
		put(row, "state",
		    json_string(state_name(context->ports, ports_get(context->ports, port))));
	}
	call_reply(call, rows);
}

static void
start_port(struct call *call)
{
	set_stopped(call, false);
}

static void
stop_port(struct call *call)
{
	set_stopped(call, true);
}

const struct command port_commands[] = {
	{"show port info PORT|all", "A port's state, link and addresses", show_port_info,
	 LAYOUT_BLOCKS},
	{"port start PORT|all", "Put a port back into service", start_port, NULL},
	{"port stop PORT|all", "Take a port out of service", stop_port, NULL},
	{0},
};
