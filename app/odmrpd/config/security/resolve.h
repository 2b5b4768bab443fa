/* SPDX-License-Identifier: BSD-3-Clause */

/* What the `security` section names on this machine: a user, a group and a file of keys. */

#ifndef APP_ODMRPD_CONFIG_SECURITY_RESOLVE_H
#define APP_ODMRPD_CONFIG_SECURITY_RESOLVE_H

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/config/file/document.h"

/* Looks up the user and the group, and reads the key file. Returns 0, or -1 with the error set. */
int security_resolve(struct config *config, const struct document *doc);

#endif
