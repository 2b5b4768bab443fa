/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Every key is one row in its section's table, in keys/. Reading, checking, suggestions, JSON,
 * `set`, comparison and freeing all work from those rows.
 */

#ifndef APP_ODMRPD_CONFIG_KEYS_KEY_H
#define APP_ODMRPD_CONFIG_KEYS_KEY_H

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/config/file/document.h"

enum key_flag {
	KEY_RESTART = 1 << 0, /* a change takes effect only at a start; not for lists or ports */
	KEY_OR_ZERO = 1 << 1, /* besides its range it takes 0, for "work it out" or "none" */
	KEY_REQUIRED = 1 << 2,
	/* The roles and kinds of port that a key does not fit, in their enumerations' order. */
	KEY_NOT_MESH = 1 << 3,
	KEY_NOT_HOST = 1 << 4,
	KEY_NOT_INTERFACE = 1 << 5,
	KEY_NOT_DEVICE = 1 << 6,
	KEY_NOT_TAP = 1 << 7,
};

struct key {
	const char *name; /* NULL ends a table */
	const struct key_type *type;
	size_t offset;
	size_t size;
	/* The range of a number's value, of a text's length in bytes, or of a list's length. */
	double min;
	double max;
	unsigned int flags;
	const char *const *choices; /* in the order of their enumeration, then NULL */
};

#define MEMBER(type, member) .offset = offsetof(type, member), .size = sizeof(((type *)0)->member)
#define FIELD(member) MEMBER(struct config, member)
#define PORT_FIELD(member) MEMBER(struct port_config, member)

struct key_type {
	/* Checks a setting and stores its value. Returns 0, or -1 from document_fail(). */
	int (*read)(const struct document *doc, const config_setting_t *setting,
		    const struct key *key, void *field);
	json_t *(*to_json)(const struct key *key, const void *field);
	/* NULL for the types that own no memory. Only those can be `set`. */
	void (*release)(void *field);
};

extern const struct key_type key_integer;	/* uint8_t or uint32_t */
extern const struct key_type key_decimal;	/* double */
extern const struct key_type key_boolean;	/* bool */
extern const struct key_type key_choice;	/* an enumeration */
extern const struct key_type key_text;		/* char *, printable UTF-8 */
extern const struct key_type key_own_addresses; /* struct prefix_list, as the next two */
extern const struct key_type key_unicast_prefixes;
extern const struct key_type key_group_prefixes;
extern const struct key_type key_joins; /* struct join_list */

#define MAX_PREFIXES 1024 /* in a list, which the workers search from end to end */
#define MAX_TIMER_MS 3600000

struct section {
	const char *name; /* NULL for the top level */
	const struct key *keys;
};

extern const struct section root_section, ports_section, protocol_section, mobility_section,
	membership_section, datapath_section, limits_section, security_section;

/*
 * Every section, then NULL. Keys' offsets count from struct config, or for ports struct
 * port_config.
 */
extern const struct section *const sections[];

/* A key's full name, as commands take it: "protocol.hop_limit". */
struct key_path {
	char s[64];
};

struct key_path key_path(const struct section *section, const struct key *key);

/* Both ignore letter case, and return NULL if there is none. */
const struct section *section_find(const char *name);
const struct key *key_find(const struct section *section, const char *name);

/* Ends an error about a name that `section` does not have with what was probably meant. */
int key_suggest(struct config_error *error, const struct section *section, const char *name);

/* NULL if the key fits the port; otherwise the port's role or kind, whichever is in the way. */
const char *key_misfit(const struct key *key, const struct port_config *port);

/* Indexed by enum port_kind: the keys that name a port's link. */
extern const char *const port_kind_names[];

#endif
