/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/tables/index.h"

#include <stdlib.h>
#include <utlist.h>

#include "control/odmrp/seq.h"
#include "control/odmrp/tables/session.h"

#define UNFILTERED SESSION_INDEXES

struct odmrp_cursor {
	struct odmrp *odmrp;
	struct odmrp_cursor *next;
	struct session *at;
	unsigned int index; /* the list that it follows, or UNFILTERED */
	bool only_one;
};

static bool
link_into(struct session *session, enum session_index index, const struct ip_addr *addr)
{
	struct odmrp *odmrp = session->odmrp;
	struct index_entry *owner = index_find(odmrp, index, addr);

	if (owner == NULL) {
		owner = engine_insert(odmrp, &odmrp->indexes[index], sizeof(*owner),
				      offsetof(struct index_entry, addr), addr);
		if (owner == NULL)
			return false;
		/* A random start makes a router that restarts unlikely to repeat a number. */
		if (index == BY_SOURCE)
			owner->last_seq = engine_random(odmrp) & seq_max(&odmrp->config);
	}
	DL_APPEND2(owner->sessions, session, links[index].prev, links[index].next);
	owner->count++;
	session->links[index].owner = owner;
	return true;
}

static void
unlink_from(struct session *session, enum session_index index)
{
	struct index_entry *owner = session->links[index].owner;

	if (owner == NULL)
		return;
	DL_DELETE2(owner->sessions, session, links[index].prev, links[index].next);
	if (--owner->count == 0) {
		table_remove(&session->odmrp->indexes[index], &owner->entry);
		free(owner);
	}
}

bool
index_add(struct session *session)
{
	return link_into(session, BY_SOURCE, &session->key.source) &&
	       link_into(session, BY_GROUP, &session->key.group);
}

void
index_remove(struct session *session)
{
	struct odmrp_cursor *cursor;

	LL_FOREACH(session->odmrp->cursors, cursor) {
		if (cursor->at == session)
			index_cursor_next(cursor);
	}
	unlink_from(session, BY_SOURCE);
	unlink_from(session, BY_GROUP);
}

static void
start_in(struct odmrp_cursor *cursor, enum session_index index, const struct ip_addr *addr)
{
	const struct index_entry *owner = index_find(cursor->odmrp, index, addr);

	cursor->index = index;
	cursor->at = owner != NULL ? owner->sessions : NULL;
}

struct odmrp_cursor *
odmrp_cursor_open(struct odmrp *odmrp, const struct session_key *filter)
{
	bool by_source = filter != NULL && !ip_addr_is_unspecified(&filter->source);
	bool by_group = filter != NULL && !ip_addr_is_unspecified(&filter->group);
	struct odmrp_cursor *cursor = calloc(1, sizeof(*cursor));

	if (cursor == NULL)
		return NULL;
	cursor->odmrp = odmrp;
	cursor->index = UNFILTERED;
	cursor->only_one = by_source && by_group;
	if (cursor->only_one)
		cursor->at = session_find(odmrp, filter);
	else if (by_source)
		start_in(cursor, BY_SOURCE, &filter->source);
	else if (by_group)
		start_in(cursor, BY_GROUP, &filter->group);
	else
		cursor->at = table_first(&odmrp->sessions);
	LL_PREPEND(odmrp->cursors, cursor);
	return cursor;
}

struct session *
index_cursor_next(struct odmrp_cursor *cursor)
{
	struct session *session = cursor->at;

	if (session == NULL || cursor->only_one)
		cursor->at = NULL;
	else if (cursor->index == UNFILTERED)
		cursor->at = table_next(&session->entry);
	else
		cursor->at = session->links[cursor->index].next;
	return session;
}

void
odmrp_cursor_close(struct odmrp_cursor *cursor)
{
	if (cursor == NULL)
		return;
	LL_DELETE(cursor->odmrp->cursors, cursor);
	free(cursor);
}
