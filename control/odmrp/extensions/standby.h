/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Doing without a detour when a reply fails. Most replies that fail were lost to congestion, and
 * the flood of a Loop Discovery or a repair would make that worse. The forwarders of earlier rounds
 * have not expired yet: they stand by. This decides when a failed round is left to them.
 *
 * It has no settings, and is always enabled.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_STANDBY_H
#define CONTROL_ODMRP_EXTENSIONS_STANDBY_H

/* clang-format off */
#define STANDBY_COUNTERS(X) \
	X(ODMRP_REPLIES_LET_PASS, "replies_let_pass", "Rounds whose failed Join Reply was put down to congestion, so that no detour was sought")
/* clang-format on */

extern const struct extension_ops standby_extension;

#endif
