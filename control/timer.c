/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/timer.h"

static void
adopt(struct timer *parent, struct timer *child)
{
	child->prev = parent;
	child->next = parent->child;
	if (parent->child != NULL)
		parent->child->prev = child;
	parent->child = child;
}

/* Joins two heaps, either of which may be empty. */
static struct timer *
meld(struct timer *a, struct timer *b)
{
	if (a == NULL || b == NULL)
		return a != NULL ? a : b;
	if (b->at < a->at) {
		adopt(b, a);
		return b;
	}
	adopt(a, b);
	return a;
}

/* Joins a list of siblings in the two passes that keep the heap shallow. */
static struct timer *
meld_siblings(struct timer *first)
{
	struct timer *pairs = NULL;
	struct timer *root = NULL;

	while (first != NULL) {
		struct timer *second = first->next;
		struct timer *rest = second != NULL ? second->next : NULL;
		struct timer *pair = meld(first, second);

		pair->next = pairs;
		pairs = pair;
		first = rest;
	}
	while (pairs != NULL) {
		struct timer *rest = pairs->next;

		root = meld(root, pairs);
		pairs = rest;
	}
	return root;
}

static void
add_heap(struct timer_queue *queue, struct timer *heap)
{
	struct timer *root = meld(queue->head.child, heap);

	queue->head.child = NULL;
	if (root != NULL)
		adopt(&queue->head, root);
}

void
timer_stop(struct timer_queue *queue, struct timer *timer)
{
	if (!timer_is_armed(timer))
		return;
	if (timer->prev->child == timer)
		timer->prev->child = timer->next;
	else
		timer->prev->next = timer->next;
	if (timer->next != NULL)
		timer->next->prev = timer->prev;

	add_heap(queue, meld_siblings(timer->child));
	timer->child = NULL;
	timer->next = NULL;
	timer->prev = NULL;
}

void
timer_arm(struct timer_queue *queue, struct timer *timer, usec_t at)
{
	timer_stop(queue, timer);
	timer->at = at;
	add_heap(queue, timer);
}

usec_t
timer_next(const struct timer_queue *queue)
{
	return queue->head.child != NULL ? queue->head.child->at : TIME_NEVER;
}

struct timer *
timer_pop(struct timer_queue *queue, usec_t now)
{
	struct timer *timer = queue->head.child;

	if (timer == NULL || timer->at > now)
		return NULL;
	timer_stop(queue, timer);
	return timer;
}
