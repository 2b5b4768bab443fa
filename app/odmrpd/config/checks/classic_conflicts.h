/* SPDX-License-Identifier: BSD-3-Clause */

/* The settings that the classic wire format cannot honour. */

#ifndef APP_ODMRPD_CONFIG_CHECKS_CLASSIC_CONFLICTS_H
#define APP_ODMRPD_CONFIG_CHECKS_CLASSIC_CONFLICTS_H

#include "app/odmrpd/config/keys/key.h"

/*
 * Call it after config_derive(). `changed` is the key that a command is setting, or
 * NULL. Returns 0, or -1 from document_fail().
 */
int classic_check(const struct config *config, const struct document *doc,
		  const struct key *changed);

#endif
