/* SPDX-License-Identifier: BSD-3-Clause */

/* odmrpd: reads the options and the configuration, and then checks it or runs the daemon. */

#include <stdio.h>
#include <stdlib.h>

#include "app/odmrpd/config/checks/machine.h"
#include "app/odmrpd/daemon.h"
#include "app/odmrpd/log.h"

int
main(int argc, char **argv)
{
	struct config_error error;
	struct daemon_options options;
	struct config *config;

	options_parse(&options, argc, argv);
	config = config_load(options.config_path, &error);
	if (config == NULL || config_check_system(config, &error) < 0) {
		log_line(RTE_LOG_ERR, "%s", error.line);
		if (config != NULL)
			config_free(config);
		return EXIT_FAILURE;
	}
	if (!options.check)
		return daemon_run(&options, config);

	puts("The configuration is valid.");
	config_free(config);
	return EXIT_SUCCESS;
}
