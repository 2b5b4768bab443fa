/* SPDX-License-Identifier: BSD-3-Clause */

/* Sessions by source and by group, and the cursors that walk them while they come and go. */

#ifndef CONTROL_ODMRP_TABLES_INDEX_H
#define CONTROL_ODMRP_TABLES_INDEX_H

#include "control/odmrp/engine/engine.h"

/* The sessions of one source or one group. The entry lives as long as it has any. */
struct index_entry {
	struct table_entry entry;
	struct ip_addr addr;
	struct session *sessions;
	uint32_t count;
	union {
		uint32_t last_seq;  /* a source: of the queries that we send for it */
		uint32_t forwarded; /* a group: other routers' sessions that we forward */
	};
};

struct index_link {
	struct index_entry *owner;
	struct session *prev;
	struct session *next;
};

static inline struct index_entry *
index_find(const struct odmrp *odmrp, enum session_index index, const struct ip_addr *addr)
{
	return table_find(&odmrp->indexes[index], addr);
}

/* Returns false when out of memory; index_remove() then undoes what was done. */
bool index_add(struct session *session);
/* Call it while the session is still in the table, so that cursors can step past it. */
void index_remove(struct session *session);

/* Returns the cursor's session and moves on. NULL at the end. */
struct session *index_cursor_next(struct odmrp_cursor *cursor);

#endif
