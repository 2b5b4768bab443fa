/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/arguments.h"

bool
arguments_select_source(const struct arguments *arguments, const struct ip_addr *source)
{
	return !arguments->has_sources || ip_prefix_contains(&arguments->sources, source);
}

bool
arguments_select_group(const struct arguments *arguments, const struct ip_addr *group)
{
	return !arguments->has_groups || ip_prefix_contains(&arguments->groups, group);
}

bool
arguments_select(const struct arguments *arguments, const struct session_key *key)
{
	return arguments_select_source(arguments, &key->source) &&
	       arguments_select_group(arguments, &key->group);
}
