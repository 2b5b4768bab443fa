/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/bench/trial.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>

#include <rte_bitops.h>
#include <rte_cycles.h>
#include <rte_ethdev.h>

#define BURST 64
#define UDP_CHECKSUM 40
#define STAMP (FRAME_LEN - sizeof(struct stamp))
#define MOST_DELAYS 65536U
/* The wait for stragglers ends after this long with no frame. */
#define QUIET_MS 50

struct stamp {
	uint32_t trial;
	uint32_t number;
	uint64_t sent_at;
};

struct trial {
	const struct templates *templates;
	struct rte_mempool *pool;
	struct trial_result *result;
	uint32_t id;
	uint32_t count;
	uint32_t sent;
	uint32_t next_template;
	uint8_t *seen;	      /* a bit for each number */
	uint32_t sample_mask; /* frames with none of these bits in their number are timed */
	uint32_t delay_count;
	uint64_t delays[MOST_DELAYS];
};

static void
send_burst(struct trial *trial, uint16_t count)
{
	struct stamp stamp = {.trial = trial->id, .sent_at = rte_rdtsc()};
	struct rte_mbuf *frames[BURST];
	uint16_t taken;

	if (rte_pktmbuf_alloc_bulk(trial->pool, frames, count) != 0)
		return;
	for (uint16_t i = 0; i < count; i++) {
		uint8_t *frame = rte_pktmbuf_mtod(frames[i], uint8_t *);

		stamp.number = trial->sent++;
		memcpy(frame, trial->templates->frames[trial->next_template], FRAME_LEN);
		memcpy(frame + STAMP, &stamp, sizeof(stamp));
		memset(frame + UDP_CHECKSUM, 0, 2);
		frames[i]->data_len = FRAME_LEN;
		frames[i]->pkt_len = FRAME_LEN;
		if (++trial->next_template == trial->templates->count)
			trial->next_template = 0;
	}
	taken = rte_eth_tx_burst(OUT_PORT, 0, frames, count);
	rte_pktmbuf_free_bulk(frames + taken, count - taken);
}

static void
account(struct trial *trial, const struct rte_mbuf *frame, uint64_t now)
{
	struct stamp stamp;
	uint8_t bit;

	if (frame->data_len != FRAME_LEN)
		return;
	memcpy(&stamp, rte_pktmbuf_mtod_offset(frame, void *, STAMP), sizeof(stamp));
	if (stamp.trial != trial->id || stamp.number >= trial->sent)
		return;
	bit = 1U << stamp.number % 8;
	if (trial->seen[stamp.number / 8] & bit) {
		trial->result->copies++;
		return;
	}
	trial->seen[stamp.number / 8] |= bit;
	trial->result->received++;
	if ((stamp.number & trial->sample_mask) == 0)
		trial->delays[trial->delay_count++] = now - stamp.sent_at;
}

/* Returns whether there was anything. */
static bool
receive_burst(struct trial *trial)
{
	struct rte_mbuf *frames[2 * BURST];
	uint16_t count = rte_eth_rx_burst(BACK_PORT, 0, frames, RTE_DIM(frames));
	uint64_t now = rte_rdtsc();

	for (uint16_t i = 0; i < count; i++)
		account(trial, frames[i], now);
	rte_pktmbuf_free_bulk(frames, count);
	return count > 0;
}

/* After a stall of our own, the schedule slips: catching up would be a higher rate than asked. */
static void
send_all(struct trial *trial, double rate)
{
	double gap = (double)rte_get_tsc_hz() / rate;
	uint64_t start = rte_rdtsc();
	double next = 0;

	while (trial->sent < trial->count) {
		double now = (double)(rte_rdtsc() - start);

		next = RTE_MAX(next, now - (BURST - 1) * gap);
		if (now >= next) {
			uint32_t due = 1 + (uint32_t)((now - next) / gap);

			due = RTE_MIN(due, trial->count - trial->sent);
			send_burst(trial, (uint16_t)due);
			next += due * gap;
		}
		receive_burst(trial);
	}
	trial->result->seconds = (double)(rte_rdtsc() - start) / (double)rte_get_tsc_hz();
}

static void
await_stragglers(struct trial *trial)
{
	uint64_t quiet = rte_get_tsc_hz() / 1000 * QUIET_MS;
	uint64_t last = rte_rdtsc();

	while (rte_rdtsc() - last < quiet) {
		if (receive_burst(trial))
			last = rte_rdtsc();
	}
}

static int
compare_delays(const void *a, const void *b)
{
	const uint64_t *left = a;
	const uint64_t *right = b;

	return (*left > *right) - (*left < *right);
}

static double
percentile_us(const struct trial *trial, unsigned int percent)
{
	uint32_t rank = (trial->delay_count * percent + 99) / 100;

	return rank == 0 ? 0 : (double)trial->delays[rank - 1] * 1e6 / (double)rte_get_tsc_hz();
}

int
trial_run(const struct templates *templates, struct rte_mempool *pool, double rate, uint32_t count,
	  struct trial_result *result)
{
	static struct trial trial;

	*result = (struct trial_result){0};
	trial = (struct trial){
		.templates = templates,
		.pool = pool,
		.result = result,
		.id = trial.id + 1,
		.count = count,
		.seen = calloc(count / 8 + 1, 1),
		.sample_mask = rte_align32pow2(count / MOST_DELAYS + 1) - 1,
	};
	if (trial.seen == NULL)
		return -ENOMEM;
	send_all(&trial, rate);
	await_stragglers(&trial);
	qsort(trial.delays, trial.delay_count, sizeof(*trial.delays), compare_delays);
	result->median_us = percentile_us(&trial, 50);
	result->p99_us = percentile_us(&trial, 99);
	free(trial.seen);
	return 0;
}
