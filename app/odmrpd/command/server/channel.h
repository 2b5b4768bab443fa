/* SPDX-License-Identifier: BSD-3-Clause */

/* The buffers of one client's socket: lines come in, JSON goes out, and no call blocks. */

#ifndef APP_ODMRPD_COMMAND_SERVER_CHANNEL_H
#define APP_ODMRPD_COMMAND_SERVER_CHANNEL_H

#include <stdbool.h>

#include <jansson.h>

#include "app/odmrpd/command/server/protocol.h"

/* A channel starts zeroed. */
struct channel {
	bool broken;

	char input[COMMAND_LINE_SIZE];
	size_t input_len;
	bool input_ended;
	bool skipping; /* discarding the rest of a line that was too long */

	char *output;
	size_t output_len;
	size_t output_sent;
};

enum line_state {
	LINE_WHOLE,
	LINE_UNFINISHED, /* part of an overlong line; LINE_TOO_LONG follows at its end */
	LINE_TOO_LONG,
	LINE_HAS_NUL,
};

void channel_release(struct channel *channel);

bool channel_wants_input(const struct channel *channel);
void channel_receive(struct channel *channel, int fd);

/* Whether the next input is COMMAND_CANCEL, which stays there until it is dropped. */
bool channel_has_cancel(const struct channel *channel);
void channel_drop_cancel(struct channel *channel);

/* Whether there is a line to take, or as much of one as fits. `line` is set for LINE_WHOLE. */
bool channel_has_line(const struct channel *channel);
enum line_state channel_take_line(struct channel *channel, char line[COMMAND_LINE_SIZE]);

/* Only one message may wait to be sent. channel_put() takes over the reference. */
bool channel_has_output(const struct channel *channel);
void channel_put(struct channel *channel, json_t *message);
void channel_transmit(struct channel *channel, int fd);

#endif
