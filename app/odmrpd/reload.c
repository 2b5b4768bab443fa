/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/reload.h"

#include <string.h>

#include <systemd/sd-daemon.h>

#include "app/odmrpd/config/running.h"
#include "app/odmrpd/daemon.h"
#include "app/odmrpd/gpsd.h"
#include "app/odmrpd/log.h"
#include "app/odmrpd/watchdog.h"

/* Ports come first: opening them is the step that a user's mistake can still make fail. */
static int
commit(struct daemon *daemon, struct config *next, struct config_error *error)
{
	struct router_config protocols = daemon_protocol_config(next);
	struct config *running = daemon->config;

	if (ports_reconfigure(daemon->ports, next, error) < 0)
		return -1;
	daemon->config = next;
	daemon_require(router_configure(daemon->router, &protocols), "reconfigure the protocols");
	ports_commit(daemon->ports);
	config_free(running);
	gpsd_configure(daemon->gpsd, &next->gpsd);
	return 0;
}

static int
load_and_commit(struct daemon *daemon, struct config_error *report)
{
	struct config *next = config_load(daemon->options->config_path, report);
	struct config_error keys;
	int waiting;

	if (next == NULL)
		return -1;
	waiting = config_keep_restart_keys(next, daemon->config, &keys);
	if (waiting < 0)
		config_fail(report, NULL, 0, "out of memory");
	if (waiting < 0 || commit(daemon, next, report) < 0) {
		config_free(next);
		return -1;
	}
	report->line[0] = '\0';
	if (waiting > 0)
		config_fail(report, NULL, 0, "a restart is needed for %s", keys.line);
	return 0;
}

/* Has `systemctl status` show what the last reload left undone, if anything. */
static void
show_status(struct daemon *daemon, bool refused, const char *report)
{
	/* A line break, which a file can put into a report, would start another notification. */
	int len = (int)strcspn(report, "\r\n");

	if (len > 0 || daemon->has_status)
		sd_notifyf(0, "STATUS=%s%.*s", refused ? "reload refused: " : "", len, report);
	daemon->has_status = len > 0;
}

int
daemon_reload(struct daemon *daemon, struct config_error *report)
{
	int ret;

	sd_notify(0, "RELOADING=1");
	watchdog_set_reloading(daemon->watchdog, true);
	ret = load_and_commit(daemon, report);
	watchdog_set_reloading(daemon->watchdog, false);
	if (ret < 0)
		log_line(RTE_LOG_ERR, "%s; the running configuration stays", report->line);
	else if (report->line[0] != '\0')
		log_line(RTE_LOG_WARNING, "reloaded; %s", report->line);
	else
		log_line(RTE_LOG_INFO, "reloaded");
	show_status(daemon, ret < 0, report->line);
	sd_notify(0, "READY=1");
	return ret;
}
