/* SPDX-License-Identifier: BSD-3-Clause */

/* Commands that show or change how the daemon as a whole runs. */

#include "app/odmrpd/command/catalog.h"
#include "app/odmrpd/command/syntax/placeholders.h"
#include "app/odmrpd/config/running.h"
#include "app/odmrpd/log.h"

static void
show_config(struct call *call)
{
	call_reply(call, config_to_json(call_config(call)));
}

static void
set_key(struct call *call)
{
	const struct arguments *arguments = &call->arguments;
	struct command_host *host = call->context->host;
	struct config_error error;

	if (host->set(host, arguments->name, arguments->value, &error) < 0) {
		call_fail(call, "%s", error.line);
		return;
	}
	log_line(RTE_LOG_INFO, "%s set to %s", arguments->name, arguments->value);
	call_reply(call, json_pack("{so so}", "key", value_text(arguments->name), "value",
				   value_text(arguments->value)));
}

static void
reply_level(struct call *call, const char *type)
{
	call_reply(call, json_pack("{so ss}", "log", value_text(type), "level",
				   placeholder_level_name(call->arguments.level)));
}

static void
set_log(struct call *call)
{
	const char *pattern = call->arguments.name;

	if (pattern == NULL) {
		log_set_level(call->arguments.level);
		reply_level(call, "odmrpd");
	} else if (rte_log_set_level_pattern(pattern, call->arguments.level) == 0) {
		reply_level(call, pattern);
	} else {
		call_fail(call, "cannot set the level of %s", pattern);
	}
}

static void
reload(struct call *call)
{
	struct command_host *host = call->context->host;
	struct config_error report;

	if (host->reload(host, &report) < 0)
		call_fail(call, "%s", report.line);
	else
		call_reply(call,
			   json_pack("{sb so}", "reloaded", true, "needs_restart",
				     value_text(report.line[0] != '\0' ? report.line : NULL)));
}

static void
set_stopped(struct call *call, bool stopped)
{
	ports_set_router_stopped(call->context->ports, stopped);
	call_reply(call, json_pack("{sb}", "stopped", stopped));
}

static void
start(struct call *call)
{
	set_stopped(call, false);
}

static void
stop(struct call *call)
{
	set_stopped(call, true);
}

static void
end_daemon(struct call *call)
{
	struct command_host *host = call->context->host;

	host->quit(host, false);
	call_reply(call, json_pack("{sb}", "terminating", true));
}

const struct command setting_commands[] = {
	{"show config", "Every setting in force", show_config, LAYOUT_BLOCKS},
	{"set KEY VALUE", "Change a timer or a limit until the next reload", set_key, NULL},
	{"set log LEVEL [type PATTERN]", "Change the daemon's log level, or DPDK's", set_log, NULL},
	{"reload", "Read the configuration file again", reload, NULL},
	{"start", "Undo stop", start, NULL},
	{"stop", "Stop all forwarding and signalling", stop, NULL},
	{"terminate", "End the daemon", end_daemon, NULL},
	{0},
};
