/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <rte_version.h>

#include "app/odmrpd/log.h"

#define OPTION_CHECK 256

static const char usage[] =
	"Usage: odmrpd [EAL options --] -c FILE [--check] [-i]\n"
	"An ODMRP multicast router. It runs in the foreground.\n"
	"\n"
	"  -c, --config FILE  read the configuration from FILE\n"
	"      --check        check the configuration and exit\n"
	"  -i, --interactive  take commands from standard input too\n"
	"  -h, --help         print this and exit\n"
	"  -V, --version      print the version and exit\n"
	"\n"
	"Without EAL options odmrpd picks its own, which need no hugepages.\n"
	"SIGHUP reloads the configuration; SIGINT and SIGTERM end the program.\n";

static const struct option long_options[] = {
	{"config", required_argument, NULL, 'c'}, {"check", no_argument, NULL, OPTION_CHECK},
	{"interactive", no_argument, NULL, 'i'},  {"help", no_argument, NULL, 'h'},
	{"version", no_argument, NULL, 'V'},	  {NULL, 0, NULL, 0},
};

static _Noreturn void
refuse(const char *argument, const char *reason)
{
	log_line(RTE_LOG_ERR, "%s %s; see odmrpd --help", argument, reason);
	exit(EXIT_USAGE);
}

static _Noreturn void
refuse_unknown(const char *argument)
{
	const char letter[] = {'-', (char)optopt, '\0'};

	refuse(strncmp(argument, "--", 2) == 0 || optopt == 0 ? argument : letter,
	       "is not an option of odmrpd (EAL options go before \"--\")");
}

static void
take_option(struct daemon_options *options, int option, const char *argument)
{
	switch (option) {
	case 'c':
		options->config_path = optarg;
		break;
	case OPTION_CHECK:
		options->check = true;
		break;
	case 'i':
		options->interactive = true;
		break;
	case 'h':
		fputs(usage, stdout);
		exit(EXIT_SUCCESS);
	case 'V':
		printf("odmrpd %s (%s)\n", ODMRPD_VERSION, rte_version());
		exit(EXIT_SUCCESS);
	case ':':
		refuse(argument, "needs a file name");
	default:
		refuse_unknown(argument);
	}
}

/* The index of the "--" that ends the EAL options, or 0 if there is none. */
static int
find_separator(int argc, char **argv)
{
	for (int i = 1; i < argc; i++) {
		if (strcmp(argv[i], "--") == 0)
			return i;
	}
	return 0;
}

void
options_parse(struct daemon_options *options, int argc, char **argv)
{
	int separator = find_separator(argc, argv);
	int option;

	*options = (struct daemon_options){.eal_argc = separator > 0 ? separator : 1,
					   .eal_argv = argv};
	argc -= separator;
	argv += separator;
	while ((option = getopt_long(argc, argv, "+:c:ihV", long_options, NULL)) != -1)
		take_option(options, option, argv[optind - 1]);
	if (optind < argc)
		refuse(argv[optind], "is not an option (the configuration goes after -c)");
	if (options->config_path == NULL)
		refuse("-c FILE", "is required");
}
