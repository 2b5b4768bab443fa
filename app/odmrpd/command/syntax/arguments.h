/* SPDX-License-Identifier: BSD-3-Clause */

/* The values that a command was given, by placeholder. */

#ifndef APP_ODMRPD_COMMAND_SYNTAX_ARGUMENTS_H
#define APP_ODMRPD_COMMAND_SYNTAX_ARGUMENTS_H

#include "control/odmrp/message.h"
#include "lib/common.h"
#include "lib/packet/session_key.h"

/* The options by which a command's syntax lets the user select sessions. */
#define FILTERS " [source SOURCES] [group GROUPS]"

/* A field whose placeholder was not given is zero. Strings live as long as the call. */
struct arguments {
	portset_t ports;	/* PORT|all */
	unsigned int port;	/* HOST-PORT */
	struct session_key key; /* SOURCE and GROUP */
	struct ip_prefix sources;
	struct ip_prefix groups;
	bool has_sources;
	bool has_groups;
	const char *name; /* KEY, PATTERN, WORD or FILE */
	const char *value;
	uint32_t level;
	uint32_t count;
	uint32_t milliseconds;
	uint32_t rows;
	uint32_t bytes;
	uint32_t megabytes;
	struct motion motion;
	struct ip_addr neighbor; /* NEIGHBOR is this or `mac` */
	uint8_t mac[MAC_LEN];
	double dbm;
};

/* Whether the command's SOURCES and GROUPS filters select an address or a session. */
static inline bool
arguments_select_source(const struct arguments *arguments, const struct ip_addr *source)
{
	return !arguments->has_sources || ip_prefix_contains(&arguments->sources, source);
}

static inline bool
arguments_select_group(const struct arguments *arguments, const struct ip_addr *group)
{
	return !arguments->has_groups || ip_prefix_contains(&arguments->groups, group);
}

static inline bool
arguments_select(const struct arguments *arguments, const struct session_key *key)
{
	return arguments_select_source(arguments, &key->source) &&
	       arguments_select_group(arguments, &key->group);
}

#endif
