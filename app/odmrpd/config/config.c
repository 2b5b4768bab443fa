/* SPDX-License-Identifier: BSD-3-Clause */

/* From libconfig's tree to struct config. */

#include "app/odmrpd/config/config.h"

#include <stdio.h>
#include <stdlib.h>

#include "app/odmrpd/config/checks/consistency.h"
#include "app/odmrpd/config/file/text.h"
#include "app/odmrpd/config/keys/key.h"
#include "app/odmrpd/config/security/resolve.h"
#include "app/odmrpd/config/security/secrets.h"

#define PORTS_FORM "ports = ( { name = \"radio0\"; role = \"mesh\"; interface = \"wlan0\"; } );"

static int
read_key(const struct document *doc, const config_setting_t *setting, const struct section *section,
	 void *base)
{
	const char *name = config_setting_name(setting);
	const struct key *key = key_find(section, name);

	if (key == NULL) {
		document_fail(doc, setting, "unknown key %.64s", name);
		return key_suggest(doc->error, section, name);
	}
	return key->type->read(doc, setting, key, (char *)base + key->offset);
}

static int
read_keys(const struct document *doc, const config_setting_t *group, const struct section *section,
	  void *base)
{
	const config_setting_t *setting;

	for (unsigned int i = 0; (setting = config_setting_get_elem(group, i)) != NULL; i++) {
		if (read_key(doc, setting, section, base) < 0)
			return -1;
	}
	return 0;
}

/* The key that names the port's link gives its kind, and its place for later errors. */
static int
read_port_kind(const struct document *doc, const config_setting_t *group, struct port_config *port)
{
	const struct token *token = NULL;

	for (enum port_kind kind = 0; port_kind_names[kind] != NULL; kind++) {
		const config_setting_t *link =
			config_setting_get_member(group, port_kind_names[kind]);

		if (link == NULL)
			continue;
		if (token != NULL)
			return document_fail(doc, link, "this port has both %s and %s; keep one",
					     port_kind_names[port->kind], port_kind_names[kind]);
		port->kind = kind;
		token = document_token(doc, link);
	}
	if (token == NULL)
		return document_fail(
			doc, group,
			"this port has no link; give it an interface, a device or a tap");
	if (asprintf(&port->defined_at, "%s:%u", token->file, token->line) >= 0)
		return 0;
	port->defined_at = NULL;
	return document_fail(doc, group, "out of memory");
}

static int
check_port_keys(const struct document *doc, const config_setting_t *group,
		const struct port_config *port)
{
	for (const struct key *key = ports_section.keys; key->name != NULL; key++) {
		const config_setting_t *setting = config_setting_get_member(group, key->name);

		if (setting == NULL && key->flags & KEY_REQUIRED)
			return document_fail(doc, group, "this port has no %s; write " PORTS_FORM,
					     key->name);
		if (setting != NULL && key_misfit(key, port) != NULL)
			return document_fail(doc, setting,
					     "%s does not apply to %s ports; remove it from \"%s\"",
					     key->name, key_misfit(key, port), port->name);
	}
	return 0;
}

static int
read_port(const struct document *doc, const config_setting_t *group, struct port_config *port)
{
	if (!config_setting_is_group(group))
		return document_fail(doc, group, "a port must be in braces: " PORTS_FORM);
	membership_port_config_defaults(&port->membership);
	if (read_keys(doc, group, &ports_section, port) < 0 || read_port_kind(doc, group, port) < 0)
		return -1;
	if (port->role == PORT_HOST)
		port->medium = MEDIUM_WIRED;
	/* Router discovery is off by default on a tap, where no switch or other router can be. */
	if (port->kind == PORT_TAP && config_setting_get_member(group, "router_discovery") == NULL)
		port->membership.router_discovery = false;
	return check_port_keys(doc, group, port);
}

static int
read_ports(const struct document *doc, const config_setting_t *list, struct config *config)
{
	const config_setting_t *group;

	if (!config_setting_is_list(list))
		return document_fail(doc, list, "ports must be a list: " PORTS_FORM);
	while ((group = config_setting_get_elem(list, config->port_count)) != NULL) {
		if (config->port_count == MAX_PORTS)
			return document_fail(doc, group, "too many ports; the limit is %d",
					     MAX_PORTS);
		if (read_port(doc, group, &config->ports[config->port_count++]) < 0)
			return -1;
	}
	return 0;
}

static int
read_top_setting(const struct document *doc, const config_setting_t *setting, struct config *config)
{
	const struct section *section = section_find(config_setting_name(setting));

	if (section == NULL)
		return read_key(doc, setting, &root_section, config);
	if (section == &ports_section)
		return read_ports(doc, setting, config);
	if (!config_setting_is_group(setting))
		return document_fail(doc, setting, "%s must be in braces: %s = { %s = ...; };",
				     section->name, section->name, section->keys[0].name);
	return read_keys(doc, setting, section, config);
}

static int
read_config(const struct document *doc, struct config *config)
{
	const config_setting_t *root = config_root_setting(&doc->tree);
	const config_setting_t *setting;

	for (unsigned int i = 0; (setting = config_setting_get_elem(root, i)) != NULL; i++) {
		if (read_top_setting(doc, setting, config) < 0)
			return -1;
	}
	if (config->port_count == 0)
		return document_fail(doc, config_setting_get_member(root, ports_section.name),
				     "there are no ports; list at least one: " PORTS_FORM);
	return config_complete(config, doc);
}

static struct config *
create_default(void)
{
	struct config *config = calloc(1, sizeof(*config));

	if (config == NULL)
		return NULL;
	config->workers = 1;
	ip_addr_parse(&config->metrics_address, "127.0.0.1");
	odmrp_config_defaults(&config->odmrp);
	wire_config_defaults(&config->wire);
	membership_config_defaults(&config->membership);
	config->membership.query_response_ms = 0; /* follows from the interval */
	datapath_config_defaults(&config->datapath);
	config->gpsd = (struct gpsd_config){.port = 2947, .fix_timeout_ms = 5000};
	config->control_socket = strdup(DEFAULT_CONTROL_SOCKET);
	config->gpsd.address = strdup(DEFAULT_GPSD_ADDRESS);
	if (config->control_socket != NULL && config->gpsd.address != NULL)
		return config;
	config_free(config);
	return NULL;
}

/* Takes over `text`, which is NULL if it could not be had. */
static struct config *
from_text(const char *name, char *text, bool may_include, struct config_error *error)
{
	struct config *config = NULL;
	struct document doc;

	if (text == NULL)
		return NULL;
	document_init(&doc, error);
	if (document_parse(&doc, name, text, may_include) == 0) {
		config = create_default();
		if (config == NULL) {
			document_fail(&doc, NULL, "out of memory");
		} else if (read_config(&doc, config) < 0 ||
			   (may_include && security_resolve(config, &doc) < 0)) {
			config_free(config);
			config = NULL;
		}
	}
	document_destroy(&doc);
	return config;
}

struct config *
config_load(const char *path, struct config_error *error)
{
	return from_text(path, text_read(path, DOCUMENT_MAX_BYTES, error), true, error);
}

struct config *
config_parse(const char *name, const void *bytes, size_t len, struct config_error *error)
{
	return from_text(name, text_decode(name, bytes, len, DOCUMENT_MAX_BYTES, error), false,
			 error);
}

/* Clears each field too, since several keys can share one. */
static void
release_keys(const struct section *section, void *base)
{
	for (const struct key *key = section->keys; key->name != NULL; key++) {
		if (key->type->release != NULL) {
			key->type->release((char *)base + key->offset);
			memset((char *)base + key->offset, 0, key->size);
		}
	}
}

void
config_free(struct config *config)
{
	if (config == NULL)
		return;
	for (unsigned int i = 0; i < config->port_count; i++) {
		release_keys(&ports_section, &config->ports[i]);
		free(config->ports[i].defined_at);
	}
	for (const struct section *const *section = sections; *section != NULL; section++) {
		if (*section != &ports_section)
			release_keys(*section, config);
	}
	secrets_free(config->wire.auth.keys);
	free(config);
}
