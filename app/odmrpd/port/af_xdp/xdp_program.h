/* SPDX-License-Identifier: BSD-3-Clause */

/* Getting our XDP program to net_af_xdp, which loads it from a file and attaches it. */

#ifndef APP_ODMRPD_PORT_AF_XDP_XDP_PROGRAM_H
#define APP_ODMRPD_PORT_AF_XDP_XDP_PROGRAM_H

/* A file in memory that holds the program. Returns its descriptor or a negative errno. */
int xdp_program_file(void);

/*
 * Claims an interface for as long as the descriptor that it returns is open, and detaches the
 * program that a killed daemon left there. -EBUSY if a running daemon or another XDP program has
 * the interface, or another negative errno.
 */
int xdp_program_claim(int interface);

#endif
