/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * What passes on the control socket. A client sends one command a line. The daemon answers each
 * with lines of JSON: {"error": TEXT}, or {"result": VALUE, "layout": LAYOUT, "more": BOOLEAN}.
 * While `more` is true another line follows, and the results are slices of one array.
 */

#ifndef APP_ODMRPD_COMMAND_SERVER_PROTOCOL_H
#define APP_ODMRPD_COMMAND_SERVER_PROTOCOL_H

/* The longest line, with its newline. */
#define COMMAND_LINE_SIZE 1024

/* At the end of a line, this asks for the words that may come next. */
#define COMMAND_QUESTION '?'

/* This byte ends the running command, if there is one, and gets no answer of its own. */
#define COMMAND_CANCEL '\003'

/* Hints for showing a result as text. With none, arrays are tables and objects are blocks. */
#define LAYOUT_BLOCKS "blocks"	 /* a block for each element, too wide for a table */
#define LAYOUT_NONZERO "nonzero" /* blocks, without the numbers that are 0 */
#define LAYOUT_SCREEN "screen"	 /* each element replaces the one before */

#endif
