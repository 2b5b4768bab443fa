/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/monitor/value.h"

#include <stdio.h>
#include <stdlib.h>

static json_t *
escaped_text(const char *text)
{
	char *escaped = malloc(4 * strlen(text) + 1);
	char *out = escaped;
	json_t *value;

	if (escaped == NULL)
		return NULL;
	for (const unsigned char *byte = (const unsigned char *)text; *byte != '\0'; byte++)
		out += sprintf(out, *byte > INT8_MAX ? "\\x%02x" : "%c", *byte);
	value = json_stringn(escaped, (size_t)(out - escaped));
	free(escaped);
	return value;
}

json_t *
value_text(const char *text)
{
	json_t *value;

	if (text == NULL)
		return json_null();
	value = json_string(text);
	return value != NULL ? value : escaped_text(text);
}

json_t *
value_vformat(const char *format, va_list args)
{
	json_t *value;
	char *text;

	if (vasprintf(&text, format, args) < 0)
		return NULL;
	value = value_text(text);
	free(text);
	return value;
}

json_t *
value_format(const char *format, ...)
{
	json_t *value;
	va_list args;

	va_start(args, format);
	value = value_vformat(format, args);
	va_end(args);
	return value;
}

json_t *
value_count(uint64_t count)
{
	return json_integer(count > INT64_MAX ? INT64_MAX : (json_int_t)count);
}

json_t *
value_addr(const struct ip_addr *addr)
{
	return ip_addr_is_unspecified(addr) ? json_null() : json_string(ip_addr_text(addr).s);
}

json_t *
value_prefixes(const struct prefix_list *list)
{
	json_t *array = json_array();

	for (unsigned int i = 0; i < list->count; i++)
		json_array_append_new(array, json_string(ip_prefix_text(&list->items[i]).s));
	return array;
}

json_t *
value_mac(const uint8_t mac[MAC_LEN])
{
	return json_sprintf("%02x:%02x:%02x:%02x:%02x:%02x", mac[0], mac[1], mac[2], mac[3], mac[4],
			    mac[5]);
}

json_t *
value_port(const struct control *control, unsigned int port)
{
	return value_text(port < MAX_PORTS ? control->ports[port].name : NULL);
}

json_t *
value_ports(const struct control *control, portset_t ports)
{
	json_t *array = json_array();
	unsigned int port;

	PORTSET_FOREACH(port, ports)
		json_array_append_new(array, value_port(control, port));
	return array;
}

json_t *
value_ms(usec_t span)
{
	return span == TIME_NEVER ? json_null() : value_count(span / USEC_PER_MS);
}

json_t *
value_family(enum ip_family family)
{
	return json_string(family == IP_V4 ? "ipv4" : "ipv6");
}

json_t *
value_row(json_t *rows)
{
	json_t *row = json_object();

	return json_array_append_new(rows, row) == 0 ? row : NULL;
}

json_t *
value_ms_until(const struct control *control, usec_t deadline)
{
	if (deadline == TIME_NEVER)
		return json_null();
	return value_ms(deadline > control->now ? deadline - control->now : 0);
}

void
put_counters(json_t *object, const struct counter_info *info, const uint64_t *values,
	     unsigned int first, unsigned int end)
{
	for (unsigned int i = first; i < end; i++)
		put(object, info[i].name, value_count(values[i]));
}
