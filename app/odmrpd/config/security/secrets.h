/* SPDX-License-Identifier: BSD-3-Clause */

/* The file of secrets: lines of "KEY-ID HEX-SECRET". No error quotes any part of it. */

#ifndef APP_ODMRPD_CONFIG_SECURITY_SECRETS_H
#define APP_ODMRPD_CONFIG_SECURITY_SECRETS_H

#include "app/odmrpd/config/config.h"
#include "control/odmrp/wire/auth/icv.h"

/* Fills zeroed `keys` from what text_read() gives. Returns 0, or -1 with `error` set. */
int secrets_parse(const char *name, const char *text, struct icv_keys *keys,
		  struct config_error *error);

/*
 * Refuses a file that is open to any but its owner and, for reading, the group of the daemon's
 * user. Returns NULL with `error` set, or keys for secrets_free().
 */
struct icv_keys *secrets_load(const char *path, const struct security_config *security,
			      struct config_error *error);

/* Wipes the secrets, and frees them. */
void secrets_free(struct icv_keys *keys);

#endif
