/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/monitor/exposition.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "app/odmrpd/monitor/counter_groups.h"
#include "app/odmrpd/monitor/figures.h"

struct page {
	FILE *out;
	char family[128]; /* the metric whose samples are being written */
	portset_t ports;
	const struct control_port *port;
	struct traffic_stats port_traffic[MAX_PORTS];
	unsigned int workers;
	struct datapath_stats worker_stats[LINK_MAX_QUEUES];
};

static void
write_escaped(FILE *out, const char *text, const char *special)
{
	for (; *text != '\0'; text++) {
		if (strchr(special, *text) != NULL)
			fputc('\\', out);
		fputc(*text == '\n' ? 'n' : *text, out);
	}
}

static void
describe(const struct page *page, const char *type, const char *help)
{
	fprintf(page->out, "# HELP %s ", page->family);
	write_escaped(page->out, help, "\\\n");
	fprintf(page->out, "\n# TYPE %s %s\n", page->family, type);
}

static void
open_counter(struct page *page, const char *scope, const struct counter_info *info)
{
	snprintf(page->family, sizeof(page->family), "odmrpd_%s%s_total", scope, info->name);
	describe(page, "counter", info->help);
}

static void
open_gauge(struct page *page, const struct counter_info *info)
{
	snprintf(page->family, sizeof(page->family), "odmrpd_%s", info->name);
	describe(page, "gauge", info->help);
}

static void
sample(const struct page *page, uint64_t value)
{
	fprintf(page->out, "%s %" PRIu64 "\n", page->family, value);
}

/* `reason` may be NULL. */
static void
port_sample(const struct page *page, unsigned int port, const char *reason, uint64_t value)
{
	fprintf(page->out, "%s{port=\"", page->family);
	write_escaped(page->out, page->port[port].name, "\\\n\"");
	if (reason != NULL)
		fprintf(page->out, "\",reason=\"%s", reason);
	fprintf(page->out, "\"} %" PRIu64 "\n", value);
}

static void
write_counters(struct page *page, const struct monitored *monitored)
{
	uint64_t values[MAX_GROUP_COUNTERS];

	for (const struct counter_group *group = counter_groups; group->name != NULL; group++) {
		group->read(monitored, values);
		for (unsigned int i = 0; i < group->count; i++) {
			open_counter(page, "", &group->info[i]);
			sample(page, values[i]);
		}
	}
}

static void
write_gauges(struct page *page, const struct monitored *monitored)
{
	static const struct counter_info build = {"build_info", "Always 1; see its labels"};
	static const struct counter_info up = {"port_up", "1 if the port is in service, else 0"};
	uint64_t values[GAUGE_COUNT];
	unsigned int port;

	open_gauge(page, &build);
	fprintf(page->out, "%s{version=\"" ODMRPD_VERSION "\"} 1\n", page->family);
	figures_gauges(monitored, values);
	for (unsigned int i = 0; i < GAUGE_COUNT; i++) {
		open_gauge(page, &gauge_info[i]);
		sample(page, values[i]);
	}
	open_gauge(page, &up);
	PORTSET_FOREACH(port, page->ports)
		port_sample(page, port, NULL, page->port[port].up);
}

static void
write_traffic(struct page *page, enum traffic_figure figure)
{
	unsigned int port;

	open_counter(page, "port_", &traffic_figure_info[figure]);
	PORTSET_FOREACH(port, page->ports)
		port_sample(page, port, NULL, figures_traffic(&page->port_traffic[port], figure));
	open_counter(page, "worker_", &traffic_figure_info[figure]);
	for (unsigned int worker = 0; worker < page->workers; worker++)
		fprintf(page->out, "%s{worker=\"%u\"} %" PRIu64 "\n", page->family, worker,
			figures_traffic(&page->worker_stats[worker].traffic, figure));
}

static void
write_port_drops(struct page *page)
{
	static const struct counter_info drops = {"drops", "Frames that a port lost, by reason"};
	unsigned int port;

	open_counter(page, "port_", &drops);
	PORTSET_FOREACH(port, page->ports) {
		const struct traffic_stats *traffic = &page->port_traffic[port];

		for (unsigned int i = VERDICT_FIRST_DROP; i < VERDICT_COUNT; i++)
			port_sample(page, port, verdict_info[i].name, traffic->verdicts[i]);
		for (unsigned int i = 0; i < TX_DROP_COUNT; i++)
			port_sample(page, port, tx_drop_info[i].name, traffic->tx_drops[i]);
	}
}

static void
write_page(FILE *out, const struct monitored *monitored)
{
	struct page page = {
		.out = out,
		.port = monitored->router->control.ports,
		.workers = datapath_workers(monitored->datapath),
	};

	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		if (page.port[port].name == NULL)
			continue;
		page.ports |= PORT_BIT(port);
		datapath_port_stats(monitored->datapath, port, &page.port_traffic[port]);
	}
	for (unsigned int worker = 0; worker < page.workers; worker++)
		datapath_worker_stats(monitored->datapath, worker, &page.worker_stats[worker]);

	write_gauges(&page, monitored);
	write_counters(&page, monitored);
	for (enum traffic_figure figure = 0; figure < TRAFFIC_FIGURE_COUNT; figure++)
		write_traffic(&page, figure);
	write_port_drops(&page);
}

char *
exposition_create(const struct monitored *monitored)
{
	char *text = NULL;
	size_t len;
	FILE *out = open_memstream(&text, &len);
	bool failed;

	if (out == NULL)
		return NULL;
	write_page(out, monitored);
	failed = ferror(out) != 0;
	if (fclose(out) == 0 && !failed)
		return text;
	free(text);
	return NULL;
}
