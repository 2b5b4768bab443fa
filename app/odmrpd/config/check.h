/* SPDX-License-Identifier: BSD-3-Clause */

/* What no single key shows: values that follow from others, and values that contradict. */

#ifndef APP_ODMRPD_CONFIG_CHECK_H
#define APP_ODMRPD_CONFIG_CHECK_H

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/config/source.h"

/* Fills in the values that follow from others, and takes them out again before a change. */
void config_derive(struct config *config);
void config_underive(struct config *config);

/* Derives and checks, once every key is stored. Returns 0, or -1 from source_fail(). */
int config_complete(struct config *config, const struct source *source);

#endif
