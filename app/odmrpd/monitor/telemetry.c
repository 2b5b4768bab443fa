/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * DPDK runs each telemetry client on a thread of its own, which may not touch the router. Such a
 * thread therefore asks the control core for a snapshot of every figure, and answers from the
 * snapshot.
 */

#include "app/odmrpd/monitor/telemetry.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <rte_common.h>
#include <rte_telemetry.h>
#include <rte_version.h>

#include "app/odmrpd/monitor/counter_groups.h"
#include "app/odmrpd/monitor/figures.h"
#include "app/odmrpd/monitor/value.h"

/* DPDK 23.03 gave this call its present name, and later dropped the old one. */
#if RTE_VERSION < RTE_VERSION_NUM(23, 3, 0, 0)
#define rte_tel_data_add_dict_uint rte_tel_data_add_dict_u64
#endif

#define PATIENCE_SECONDS 2
#define PREFIX "/odmrpd/"

/* Static, since callbacks get no context. The lock is never held for more than a few stores. */
static struct {
	pthread_mutex_t lock;
	pthread_cond_t renewed;
	const struct monitored *monitored; /* NULL while closed */
	struct event_loop *loop;
	struct watch request;
	uint64_t begun;	   /* snapshots that the control core has started */
	uint64_t finished; /* snapshots that it has completed */
	json_t *snapshot;  /* the latest, keyed by command; never modified */
} shared = {.lock = PTHREAD_MUTEX_INITIALIZER, .renewed = PTHREAD_COND_INITIALIZER};

static json_t *
named_values(const struct counter_info *info, const uint64_t *values, unsigned int count)
{
	json_t *object = json_object();

	put_counters(object, info, values, 0, count);
	return object;
}

static json_t *
traffic_values(const struct traffic_stats *traffic)
{
	json_t *object = named_values(verdict_info, traffic->verdicts, VERDICT_COUNT);

	put_counters(object, tx_drop_info, traffic->tx_drops, 0, TX_DROP_COUNT);
	figures_put_traffic(object, traffic);
	return object;
}

/* DPDK 22.11 mangles bytes above 127, so those are percent-encoded, as far as they fit. */
static json_t *
ascii_text(const char *text)
{
	char ascii[RTE_TEL_MAX_STRING_LEN];
	size_t len = 0;

	for (; *text != '\0' && len + sizeof("%XX") <= sizeof(ascii); text++) {
		unsigned char byte = (unsigned char)*text;

		len += (size_t)sprintf(ascii + len,
				       byte > INT8_MAX || byte == '%' ? "%%%02X" : "%c", byte);
	}
	return json_stringn(ascii, len);
}

/*
 * Adds a port or a worker by number, as /ethdev does, because a telemetry key cannot hold every
 * character of a port's name. Takes over `values`.
 */
static void
put_numbered(json_t *list, json_t *stats, unsigned int number, json_t *values)
{
	char key[16];

	snprintf(key, sizeof(key), "%u", number);
	json_array_append_new(list, json_integer(number));
	put(stats, key, values);
}

static void
put_ports(json_t *snapshot, const struct monitored *monitored)
{
	json_t *list = json_array();
	json_t *stats = json_object();
	struct traffic_stats traffic;

	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		const struct control_port *state = &monitored->router->control.ports[port];
		json_t *values;

		if (state->name == NULL)
			continue;
		datapath_port_stats(monitored->datapath, port, &traffic);
		values = json_pack("{so si}", "name", ascii_text(state->name), "up", state->up);
		json_object_update_new(values, traffic_values(&traffic));
		put_numbered(list, stats, port, values);
	}
	put(snapshot, PREFIX "port/list", list);
	put(snapshot, PREFIX "port/stats", stats);
}

static void
put_workers(json_t *snapshot, const struct monitored *monitored)
{
	json_t *list = json_array();
	json_t *stats = json_object();
	struct datapath_stats own;

	for (unsigned int worker = 0; worker < datapath_workers(monitored->datapath); worker++) {
		datapath_worker_stats(monitored->datapath, worker, &own);
		put_numbered(list, stats, worker, traffic_values(&own.traffic));
	}
	put(snapshot, PREFIX "worker/list", list);
	put(snapshot, PREFIX "worker/stats", stats);
}

static json_t *
take_snapshot(const struct monitored *monitored)
{
	uint64_t values[MAX_GROUP_COUNTERS];
	json_t *snapshot = json_object();
	json_t *groups = json_object();

	for (const struct counter_group *group = counter_groups; group->name != NULL; group++) {
		group->read(monitored, values);
		put(groups, group->name, named_values(group->info, values, group->count));
	}
	put(snapshot, PREFIX "counters", groups);
	figures_gauges(monitored, values);
	put(snapshot, PREFIX "gauges", named_values(gauge_info, values, GAUGE_COUNT));
	put_ports(snapshot, monitored);
	put_workers(snapshot, monitored);
	return snapshot;
}

/* Wakes the waiting clients with a new snapshot. With both NULL, tells them that we have closed. */
static void
share_snapshot(const struct monitored *monitored, json_t *snapshot)
{
	json_t *old;

	pthread_mutex_lock(&shared.lock);
	old = shared.snapshot;
	shared.monitored = monitored;
	shared.snapshot = snapshot;
	shared.finished = shared.begun;
	pthread_mutex_unlock(&shared.lock);
	pthread_cond_broadcast(&shared.renewed);
	json_decref(old);
}

static void
on_request(struct watch *watch, uint32_t events __rte_unused)
{
	eventfd_t requests;

	eventfd_read(watch->fd, &requests);
	pthread_mutex_lock(&shared.lock);
	shared.begun++;
	pthread_mutex_unlock(&shared.lock);
	share_snapshot(shared.monitored, take_snapshot(shared.monitored));
}

/* Runs on a client's thread. Returns a reference to a snapshot begun after the call, or NULL. */
static json_t *
await_snapshot(void)
{
	struct timespec limit;
	json_t *snapshot;
	uint64_t stale;
	int ret = 0;

	clock_gettime(CLOCK_MONOTONIC, &limit);
	limit.tv_sec += PATIENCE_SECONDS;
	pthread_mutex_lock(&shared.lock);
	stale = shared.begun;
	if (shared.monitored != NULL)
		eventfd_write(shared.request.fd, 1);
	while (shared.monitored != NULL && shared.finished <= stale && ret == 0)
		ret = pthread_cond_clockwait(&shared.renewed, &shared.lock, CLOCK_MONOTONIC,
					     &limit);
	snapshot = shared.finished > stale ? json_incref(shared.snapshot) : NULL;
	pthread_mutex_unlock(&shared.lock);
	return snapshot;
}

static void
fill_dictionary(struct rte_tel_data *data, json_t *object)
{
	struct rte_tel_data *inner;
	const char *key;
	json_t *value;

	rte_tel_data_start_dict(data);
	json_object_foreach(object, key, value) {
		if (json_is_string(value)) {
			rte_tel_data_add_dict_string(data, key, json_string_value(value));
		} else if (json_is_integer(value)) {
			rte_tel_data_add_dict_uint(data, key, (uint64_t)json_integer_value(value));
		} else if ((inner = rte_tel_data_alloc()) != NULL) {
			fill_dictionary(inner, value);
			if (rte_tel_data_add_dict_container(data, key, inner, 0) < 0)
				rte_tel_data_free(inner);
		}
	}
}

/* A parameter picks one entry of the command's answer. */
static int
answer(const char *command, const char *parameter, struct rte_tel_data *data)
{
	json_auto_t *snapshot = await_snapshot();
	json_t *value = json_object_get(snapshot, command);

	if (parameter != NULL)
		value = json_object_get(value, parameter);
	if (json_is_object(value)) {
		fill_dictionary(data, value);
		return 0;
	}
	if (!json_is_array(value))
		return -EINVAL;
	rte_tel_data_start_array(data, RTE_TEL_INT_VAL);
	for (size_t i = 0; i < json_array_size(value); i++)
		rte_tel_data_add_array_int(data, (int)json_integer_value(json_array_get(value, i)));
	return 0;
}

/* Requires a port's or worker's number: all together could exceed DPDK's 16 KB for an answer. */
static int
answer_for_one(const char *command, const char *parameter, struct rte_tel_data *data)
{
	return parameter != NULL ? answer(command, parameter, data) : -EINVAL;
}

static const struct {
	const char *name;
	telemetry_cb answer;
	const char *help;
} commands[] = {
	{PREFIX "counters", answer, "Returns the counters by group. Parameters: optional group"},
	{PREFIX "gauges", answer, "Returns the sessions, neighbours and buffers. No parameters"},
	{PREFIX "port/list", answer, "Returns the ports' numbers. No parameters"},
	{PREFIX "port/stats", answer_for_one, "Returns a port's name and traffic. Parameters: int"},
	{PREFIX "worker/list", answer, "Returns the workers' numbers. No parameters"},
	{PREFIX "worker/stats", answer_for_one, "Returns a worker's traffic. Parameters: int"},
};

int
telemetry_open(struct event_loop *loop, const struct monitored *monitored)
{
	int ret;

	shared.loop = loop;
	shared.request = (struct watch){eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC), on_request};
	if (shared.request.fd < 0)
		return -errno;
	share_snapshot(monitored, NULL);
	ret = event_loop_add(shared.loop, &shared.request, EPOLLIN);
	for (size_t i = 0; ret == 0 && i < ARRAY_SIZE(commands); i++)
		ret = rte_telemetry_register_cmd(commands[i].name, commands[i].answer,
						 commands[i].help);
	return ret;
}

void
telemetry_close(void)
{
	if (shared.monitored == NULL)
		return;
	share_snapshot(NULL, NULL);
	event_loop_remove(shared.loop, &shared.request);
	close(shared.request.fd);
}
