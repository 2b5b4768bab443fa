/* SPDX-License-Identifier: BSD-3-Clause */

/* The placeholders that a command's syntax may use, and the values that they take. */

#ifndef APP_ODMRPD_COMMAND_ARGUMENTS_H
#define APP_ODMRPD_COMMAND_ARGUMENTS_H

#include <jansson.h>

#include "control/odmrp/message.h"
#include "lib/session/rule.h"

struct daemon;

/* What was not given is zero. Text lives as long as the call. */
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

struct placeholder {
	const char *name;
	const char *help; /* it completes "expected ..." */
	/* One of these two is set. Each returns whether the word fits. */
	bool (*parse)(struct arguments *arguments, const char *word);
	bool (*look_up)(struct arguments *arguments, const struct daemon *daemon, const char *word);
	/* Appends every word that it takes; NULL where they cannot be listed. */
	void (*list)(json_t *words, const struct daemon *daemon);
};

/* NULL for a keyword. */
const struct placeholder *placeholder_find(const char *token);
bool placeholder_take(const struct placeholder *placeholder, struct arguments *arguments,
		      const struct daemon *daemon, const char *word);

/* Whether the SOURCES and GROUPS filters let this through. */
bool arguments_select_source(const struct arguments *arguments, const struct ip_addr *source);
bool arguments_select_group(const struct arguments *arguments, const struct ip_addr *group);
bool arguments_select(const struct arguments *arguments, const struct session_key *key);

/* For RTE_LOG_ERR to RTE_LOG_DEBUG, as LEVEL names them. */
const char *arguments_level_name(uint32_t level);

#endif
