/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/daemon.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <rte_lcore.h>
#include <systemd/sd-daemon.h>

#include "app/odmrpd/command/server/server.h"
#include "app/odmrpd/config/set.h"
#include "app/odmrpd/eal.h"
#include "app/odmrpd/gpsd.h"
#include "app/odmrpd/log.h"
#include "app/odmrpd/monitor/prometheus.h"
#include "app/odmrpd/monitor/telemetry.h"
#include "app/odmrpd/port/assign.h"
#include "app/odmrpd/port/dpdk/memory.h"
#include "app/odmrpd/privileges.h"
#include "app/odmrpd/reload.h"
#include "app/odmrpd/socket_link.h"
#include "app/odmrpd/watchdog.h"

static int
fail(const char *action, int error)
{
	log_line(RTE_LOG_ERR, "cannot %s: %s", action, strerror(-error));
	return -1;
}

static int
fail_with(const struct config_error *error)
{
	log_line(RTE_LOG_ERR, "%s", error->line);
	return -1;
}

void
daemon_require(int ret, const char *action)
{
	if (ret == 0)
		return;
	fail(action, ret);
	_exit(EXIT_FAILURE);
}

/* A failure is fatal, because the workers may still be using a link that is about to close. */
static void
require_synced(int ret)
{
	daemon_require(ret, "give the workers their ports");
}

static void
on_ports_changed(void *context)
{
	struct daemon *daemon = context;

	require_synced(port_sync_all(&daemon->sync, &daemon->config->odmrp));
}

static void
list_groups(void *context, struct group_list *list)
{
	const struct daemon *daemon = context;

	port_sync_list_groups(&daemon->sync, list);
}

static void
on_port_removed(struct port_sync *sync, unsigned int port)
{
	struct daemon *daemon = CONTAINER_OF(sync, struct daemon, sync);

	command_state_forget_port(command_server_state(daemon->commands), daemon->datapath, port);
	refusals_forget_port(&daemon->refusals, port);
}

static void
on_signal(struct watch *watch, uint32_t events)
{
	struct daemon *daemon = CONTAINER_OF(watch, struct daemon, signals);
	struct signalfd_siginfo info;
	struct config_error report;

	(void)events;
	if (read(watch->fd, &info, sizeof(info)) != sizeof(info))
		return;
	if (info.ssi_signo == SIGHUP)
		daemon_reload(daemon, &report);
	else
		daemon->quitting = true;
}

/* Must run before any thread starts, so that every thread inherits the blocked signals. */
static int
watch_signals(struct daemon *daemon)
{
	sigset_t signals;

	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	daemon->signals.fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
	daemon->signals.ready = on_signal;
	return daemon->signals.fd < 0 ? -errno
				      : event_loop_add(&daemon->loop, &daemon->signals, EPOLLIN);
}

/* The event only has to wake the loop, because every turn polls the workers anyway. */
static void
on_worker_events(struct watch *watch, uint32_t events)
{
	(void)watch;
	(void)events;
}

static void
on_wake(struct event_loop *loop)
{
	router_set_time(CONTAINER_OF(loop, struct daemon, loop)->router, event_loop_now());
}

static int
start_workers(struct daemon *daemon)
{
	const struct config *config = daemon->config;
	int ret = datapath_create(&daemon->datapath, &config->datapath, assign_count_links(config));

	if (ret == -ENOMEM) {
		log_line(
			RTE_LOG_ERR,
			"DPDK has too little memory for the workers, which need about %zu MB; %s, or "
			"lower limits.max_sessions, datapath.history_kb or datapath.buffers",
			memory_needed_mb(config, rte_lcore_count() - 1), memory_cure());
		return -1;
	}
	if (ret == 0) {
		daemon->worker_events.fd = datapath_event_fd(daemon->datapath);
		daemon->worker_events.ready = on_worker_events;
		ret = event_loop_add(&daemon->loop, &daemon->worker_events, EPOLLIN);
	}
	return ret < 0 ? fail("start the workers", ret) : 0;
}

struct router_config
daemon_protocol_config(const struct config *config)
{
	return (struct router_config){&config->odmrp, &config->wire, &config->membership};
}

static struct daemon *
daemon_of(struct command_host *host)
{
	return CONTAINER_OF(host, struct daemon, command_host);
}

static const struct config *
host_config(struct command_host *host)
{
	return daemon_of(host)->config;
}

static int
host_set(struct command_host *host, const char *key, const char *value, struct config_error *error)
{
	struct daemon *daemon = daemon_of(host);
	struct router_config protocols = daemon_protocol_config(daemon->config);
	int ret;

	if (config_set(daemon->config, key, value, error) < 0)
		return -1;
	ret = router_configure(daemon->router, &protocols);
	gpsd_configure(daemon->gpsd, &daemon->config->gpsd);
	on_ports_changed(daemon);
	if (ret < 0)
		return config_fail(error, NULL, 0, "%s is set, but not in force: %s", key,
				   strerror(-ret));
	return 0;
}

static int
host_reload(struct command_host *host, struct config_error *report)
{
	return daemon_reload(daemon_of(host), report);
}

static void
host_quit(struct command_host *host, bool failed)
{
	struct daemon *daemon = daemon_of(host);

	/* A command that is cut short because the daemon is already ending is not a failure. */
	if (!daemon->quitting)
		daemon->failed = failed;
	daemon->quitting = true;
}

/* The server starts before the other parts, so connect_parts() completes its context later. */
static int
start_commands(struct daemon *daemon)
{
	const struct config *config = daemon->config;
	struct config_error error;

	daemon->command_host = (struct command_host){
		.config = host_config,
		.set = host_set,
		.reload = host_reload,
		.quit = host_quit,
	};
	daemon->commands = command_server_open(&daemon->loop, &daemon->command_context,
					       config->control_socket, &config->security, &error);
	if (daemon->commands == NULL || socket_link_make(config->control_socket, &error) < 0)
		return fail_with(&error);
	return 0;
}

/* Hands each part its pointers to the others, now that they all exist. */
static void
connect_parts(struct daemon *daemon)
{
	daemon->io = (struct control_io){
		.datapath = daemon->datapath,
		.router = daemon->router,
		.ports = daemon->ports,
		.refusals = &daemon->refusals,
	};
	daemon->sync = (struct port_sync){
		.ports = daemon->ports,
		.datapath = daemon->datapath,
		.router = daemon->router,
		.removed = on_port_removed,
	};
	daemon->monitored = (struct monitored){
		.router = daemon->router,
		.datapath = daemon->datapath,
		.ports = daemon->ports,
		.command_counters = command_server_state(daemon->commands)->counters,
	};
	daemon->command_context = (struct command_context){
		.router = daemon->router,
		.datapath = daemon->datapath,
		.ports = daemon->ports,
		.gpsd = daemon->gpsd,
		.refusals = &daemon->refusals,
		.host = &daemon->command_host,
	};
}

static int
start_protocols(struct daemon *daemon)
{
	struct router_config config = daemon_protocol_config(daemon->config);
	struct control_env env = control_io_env(daemon->datapath);
	int ret = -ENOMEM;

	daemon->router = router_create(&config, &env, event_loop_now());
	if (daemon->router != NULL)
		daemon->gpsd = gpsd_open(&daemon->loop, daemon->router, &daemon->config->gpsd);
	if (daemon->gpsd != NULL) {
		connect_parts(daemon);
		ret = port_sync_all(&daemon->sync, &daemon->config->odmrp);
	}
	if (ret < 0)
		return fail("start the protocols", ret);
	daemon->loop.woke = on_wake;
	return 0;
}

static int
start_monitoring(struct daemon *daemon)
{
	struct config_error error;
	int ret = telemetry_open(&daemon->loop, &daemon->monitored);

	if (ret < 0)
		return fail("serve telemetry", ret);
	ret = watchdog_open(&daemon->watchdog, &daemon->loop, daemon->datapath);
	if (ret < 0)
		return fail("start the watchdog", ret);
	if (daemon->config->metrics_port == 0)
		return 0;
	daemon->prometheus =
		prometheus_open(&daemon->loop, &daemon->monitored, &daemon->config->metrics_address,
				daemon->config->metrics_port, &error);
	return daemon->prometheus == NULL ? fail_with(&error) : 0;
}

static int
start(struct daemon *daemon)
{
	const struct ports_listener listener = {daemon, on_ports_changed, list_groups};
	struct config_error error;
	int ret = event_loop_open(&daemon->loop);

	if (ret == 0)
		ret = watch_signals(daemon);
	if (ret < 0)
		return fail("set up the event loop", ret);

	if (start_commands(daemon) < 0)
		return -1;
	ret = privileges_forgo_io_ports(daemon->config);
	if (ret < 0)
		return fail("give up CAP_SYS_RAWIO", ret);
	daemon->eal_started = eal_start(daemon->options, daemon->config) == 0;
	if (!daemon->eal_started || start_workers(daemon) < 0)
		return -1;
	daemon->ports =
		ports_open(daemon->config, daemon->datapath, &daemon->loop, &listener, &error);
	if (daemon->ports == NULL)
		return fail_with(&error);
	if (start_protocols(daemon) < 0 || start_monitoring(daemon) < 0)
		return -1;
	if (privileges_drop(daemon->config, daemon->options->config_path, &error) < 0)
		return fail_with(&error);

	ret = daemon->options->interactive ? command_server_interact(daemon->commands) : 0;
	return ret < 0 ? fail("read commands from standard input", ret) : 0;
}

/*
 * Announces readiness, and returns true, once every host port knows whether it serves its LAN.
 * Until then, a host port would ignore a sender that was started after us.
 */
static bool
announce_ready(const struct daemon *daemon)
{
	if (router_is_electing(daemon->router))
		return false;
	log_line(RTE_LOG_INFO, "ready");
	sd_notify(0, "READY=1");
	return true;
}

/*
 * The control core's loop. Packets are handled before timers, so that after a stall an
 * acknowledgement that waits in a ring is seen before its timeout fires.
 */
static void
serve(struct daemon *daemon)
{
	usec_t deadline = 0;
	bool ready = false;

	while (!daemon->quitting) {
		bool more;

		event_loop_wait(&daemon->loop, deadline);
		more = control_io_poll(&daemon->io);
		deadline = router_run(daemon->router);
		if (daemon->router->designation_changed)
			require_synced(port_sync_workers(&daemon->sync, &daemon->config->odmrp));
		ready = ready || announce_ready(daemon);
		if (more)
			deadline = 0;
	}
	sd_notify(0, "STOPPING=1");
	membership_resign(daemon->router->membership);
}

/* Undoes as much of start() as was done. */
static void
stop(struct daemon *daemon)
{
	watchdog_close(daemon->watchdog);
	prometheus_close(daemon->prometheus);
	telemetry_close();
	if (daemon->commands != NULL)
		command_server_close(daemon->commands);
	gpsd_close(daemon->gpsd);
	router_destroy(daemon->router);
	port_sync_release(&daemon->sync);
	if (daemon->datapath != NULL)
		datapath_stop(daemon->datapath);
	if (daemon->ports != NULL)
		ports_close(daemon->ports);
	if (daemon->datapath != NULL)
		datapath_destroy(daemon->datapath);
	if (daemon->eal_started)
		eal_stop();
	event_loop_close(&daemon->loop);
	config_free(daemon->config);
}

int
daemon_run(const struct daemon_options *options, struct config *config)
{
	struct daemon daemon = {.options = options, .config = config};
	int ret = start(&daemon);

	if (ret == 0)
		serve(&daemon);
	stop(&daemon);
	return ret == 0 && !daemon.failed ? EXIT_SUCCESS : EXIT_FAILURE;
}
