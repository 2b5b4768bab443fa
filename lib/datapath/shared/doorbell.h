/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Wakes a thread that sleeps in poll(), with a system call only if it does. The sleeper arms the
 * bell, looks for work once more, and then sleeps; whoever has made work for it rings.
 */

#ifndef LIB_DATAPATH_SHARED_DOORBELL_H
#define LIB_DATAPATH_SHARED_DOORBELL_H

#include <stdalign.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/eventfd.h>

struct doorbell {
	alignas(64) atomic_bool armed;
	int fd;
};

/* Returns false, with errno set, on failure. */
static inline bool
doorbell_open(struct doorbell *bell)
{
	bell->fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
	return bell->fd >= 0;
}

static inline void
doorbell_arm(struct doorbell *bell)
{
	atomic_store_explicit(&bell->armed, true, memory_order_relaxed);
	/* Pairs with the fence in doorbell_ring(): one of the two sees what the other wrote. */
	atomic_thread_fence(memory_order_seq_cst);
}

static inline void
doorbell_disarm(struct doorbell *bell)
{
	atomic_store_explicit(&bell->armed, false, memory_order_relaxed);
}

static inline void
doorbell_ring(struct doorbell *bell)
{
	atomic_thread_fence(memory_order_seq_cst);
	if (atomic_load_explicit(&bell->armed, memory_order_relaxed) &&
	    atomic_exchange(&bell->armed, false))
		eventfd_write(bell->fd, 1);
}

/* Makes the descriptor unreadable again. */
static inline void
doorbell_silence(struct doorbell *bell)
{
	eventfd_t rings;

	eventfd_read(bell->fd, &rings);
}

#endif
