/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Measures loss and latency for scripts/bench. Usage: probe EAL-OPTIONS -- FRAMES
 *
 * The EAL options name two devices: frames leave by the first and come back by the second. FRAMES
 * is a file of 64-byte frames. Each line of input, "RATE COUNT", is answered by a line of JSON.
 */

#include <stdio.h>
#include <stdlib.h>

#include <rte_eal.h>
#include <rte_ethdev.h>

#include "tests/bench/trial.h"

#define BUFFERS 8192
#define POOL_CACHE 256
#define DESCRIPTORS 1024
#define MOST_TEMPLATES 4096

/* No device here does DMA, and buffers that kept to one page would share a few cache sets. */
static struct rte_mempool *
create_pool(void)
{
	struct rte_mempool *pool = rte_mempool_create(
		"frames", BUFFERS, sizeof(struct rte_mbuf) + RTE_MBUF_DEFAULT_BUF_SIZE, POOL_CACHE,
		sizeof(struct rte_pktmbuf_pool_private), rte_pktmbuf_pool_init, NULL,
		rte_pktmbuf_init, NULL, SOCKET_ID_ANY, RTE_MEMPOOL_F_NO_IOVA_CONTIG);

	if (pool == NULL)
		rte_exit(EXIT_FAILURE, "no memory for buffers\n");
	return pool;
}

static void
start_port(uint16_t port, struct rte_mempool *pool)
{
	static const struct rte_eth_conf conf;

	if (rte_eth_dev_configure(port, 1, 1, &conf) < 0 ||
	    rte_eth_rx_queue_setup(port, 0, DESCRIPTORS, SOCKET_ID_ANY, NULL, pool) < 0 ||
	    rte_eth_tx_queue_setup(port, 0, DESCRIPTORS, SOCKET_ID_ANY, NULL) < 0 ||
	    rte_eth_dev_start(port) < 0)
		rte_exit(EXIT_FAILURE, "port %u does not start\n", port);
}

static struct templates
read_templates(const char *path)
{
	static uint8_t frames[MOST_TEMPLATES][FRAME_LEN];
	FILE *file = fopen(path, "rb");
	size_t count = file != NULL ? fread(frames, FRAME_LEN, MOST_TEMPLATES, file) : 0;

	if (count == 0)
		rte_exit(EXIT_FAILURE, "cannot read frames from %s\n", path);
	fclose(file);
	return (struct templates){frames, (uint32_t)count};
}

static void
answer(const char *line, const struct templates *templates, struct rte_mempool *pool)
{
	struct trial_result result;
	char *rest;
	double rate = strtod(line, &rest);
	unsigned long count = strtoul(rest, NULL, 10);

	if (!(rate > 0) || count == 0 || count > INT32_MAX)
		rte_exit(EXIT_FAILURE, "expected a rate and a count, not %s", line);
	if (trial_run(templates, pool, rate, (uint32_t)count, &result) < 0)
		rte_exit(EXIT_FAILURE, "no memory for %lu frames\n", count);
	printf("{\"sent\": %lu, \"received\": %u, \"copies\": %u, \"seconds\": %.9f, "
	       "\"median_us\": %.3f, \"p99_us\": %.3f}\n",
	       count, result.received, result.copies, result.seconds, result.median_us,
	       result.p99_us);
}

int
main(int argc, char **argv)
{
	int parsed = rte_eal_init(argc, argv);
	struct templates templates;
	struct rte_mempool *pool;
	char line[64];

	if (parsed != argc - 2)
		rte_exit(EXIT_FAILURE, "usage: probe EAL-OPTIONS -- FRAMES\n");
	templates = read_templates(argv[argc - 1]);
	pool = create_pool();
	start_port(OUT_PORT, pool);
	start_port(BACK_PORT, pool);
	puts("probe: ready");
	while (fflush(stdout) == 0 && fgets(line, sizeof(line), stdin) != NULL)
		answer(line, &templates, pool);
	return EXIT_SUCCESS;
}
