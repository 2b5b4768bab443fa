/* SPDX-License-Identifier: BSD-3-Clause */

/* The daemon's values as JSON. Each call returns a new reference, or NULL when out of memory. */

#ifndef APP_ODMRPD_MONITOR_VALUE_H
#define APP_ODMRPD_MONITOR_VALUE_H

#include <jansson.h>

#include "control/context.h"

/* Takes any bytes: if the text is not UTF-8, those above 127 become \xNN. NULL becomes null. */
json_t *value_text(const char *text);
json_t *value_format(const char *format, ...) __attribute__((format(printf, 1, 2)));
json_t *value_vformat(const char *format, va_list args) __attribute__((format(printf, 1, 0)));

json_t *value_count(uint64_t count);
/* A span of time in milliseconds; null for TIME_NEVER. */
json_t *value_ms(usec_t span);
/* The milliseconds left until a deadline; null for TIME_NEVER. */
json_t *value_ms_until(const struct control *control, usec_t deadline);
/* An address as text; null for the unspecified address. */
json_t *value_addr(const struct ip_addr *addr);
json_t *value_prefixes(const struct prefix_list *list);
json_t *value_mac(const uint8_t mac[MAC_LEN]);
json_t *value_family(enum ip_family family);

/* A port's name; null for PORT_NONE. */
json_t *value_port(const struct control *control, unsigned int port);
json_t *value_ports(const struct control *control, portset_t ports);

/* Appends an empty object to `rows` and returns it. The array keeps the only reference. */
json_t *value_row(json_t *rows);

/* Sets a key of an object, and takes over `value`. Both pointers may be NULL. */
static inline void
put(json_t *object, const char *key, json_t *value)
{
	json_object_set_new(object, key, value);
}

/* Adds the counters from `first` to just before `end`, by name. */
void put_counters(json_t *object, const struct counter_info *info, const uint64_t *values,
		  unsigned int first, unsigned int end);

#endif
