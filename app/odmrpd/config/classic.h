/* SPDX-License-Identifier: BSD-3-Clause */

/* The settings that the classic wire format cannot honour. */

#ifndef APP_ODMRPD_CONFIG_CLASSIC_H
#define APP_ODMRPD_CONFIG_CLASSIC_H

#include "app/odmrpd/config/key.h"

/*
 * For a configuration whose values are derived. `changed` is the key that a command sets, or
 * NULL. Returns 0, or -1 from source_fail().
 */
int classic_check(const struct config *config, const struct source *source,
		  const struct key *changed);

#endif
