/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * What no single key shows: values that follow from others, and values that contradict each other.
 */

#ifndef APP_ODMRPD_CONFIG_CHECKS_CONSISTENCY_H
#define APP_ODMRPD_CONFIG_CHECKS_CONSISTENCY_H

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/config/file/document.h"

/*
 * config_derive() fills in the values that follow from others. config_underive() restores what the
 * user gave, so that they can be derived again after a change.
 */
void config_derive(struct config *config);
void config_underive(struct config *config);

/* Derives and checks, once every key is stored. Returns 0, or -1 from document_fail(). */
int config_complete(struct config *config, const struct document *doc);

#endif
