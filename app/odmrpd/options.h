/* SPDX-License-Identifier: BSD-3-Clause */

/* The daemon's arguments: odmrpd [EAL options --] -c FILE [--check] [-i] */

#ifndef APP_ODMRPD_OPTIONS_H
#define APP_ODMRPD_OPTIONS_H

#include <stdbool.h>

#define EXIT_USAGE 2

struct daemon_options {
	const char *config_path;
	bool check;
	bool interactive;
	/* The program's name and what stood before "--". */
	int eal_argc;
	char **eal_argv;
};

/* Exits on --help, on --version and on a mistake. */
void options_parse(struct daemon_options *options, int argc, char **argv);

#endif
