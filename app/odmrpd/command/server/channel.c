/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/server/channel.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

void
channel_release(struct channel *channel)
{
	free(channel->output);
}

bool
channel_wants_input(const struct channel *channel)
{
	return !channel->input_ended && channel->input_len < sizeof(channel->input);
}

void
channel_receive(struct channel *channel, int fd)
{
	char *end = channel->input + channel->input_len;
	ssize_t len = recv(fd, end, sizeof(channel->input) - channel->input_len, MSG_DONTWAIT);

	if (len > 0) {
		channel->input_len += (size_t)len;
	} else if (len == 0) {
		/* The client may still be reading, and its last line may lack a newline. */
		channel->input_ended = true;
		if (channel->input_len > 0 && end[-1] != '\n')
			channel->input[channel->input_len++] = '\n';
	} else if (errno != EAGAIN && errno != EINTR) {
		channel->broken = true;
	}
}

static void
consume(struct channel *channel, size_t len)
{
	channel->input_len -= len;
	memmove(channel->input, channel->input + len, channel->input_len);
}

bool
channel_has_cancel(const struct channel *channel)
{
	return channel->input_len > 0 && channel->input[0] == COMMAND_CANCEL;
}

void
channel_drop_cancel(struct channel *channel)
{
	consume(channel, 1);
}

bool
channel_has_line(const struct channel *channel)
{
	return channel->input_len == sizeof(channel->input) ||
	       memchr(channel->input, '\n', channel->input_len) != NULL;
}

enum line_state
channel_take_line(struct channel *channel, char line[COMMAND_LINE_SIZE])
{
	const char *end = memchr(channel->input, '\n', channel->input_len);
	bool too_long = channel->skipping;
	size_t len;

	channel->skipping = end == NULL;
	if (channel->skipping) {
		channel->input_len = 0;
		return LINE_UNFINISHED;
	}
	len = (size_t)(end - channel->input);
	memcpy(line, channel->input, len);
	line[len] = '\0';
	consume(channel, len + 1);
	if (too_long)
		return LINE_TOO_LONG;
	return strlen(line) == len ? LINE_WHOLE : LINE_HAS_NUL;
}

bool
channel_has_output(const struct channel *channel)
{
	return channel->output != NULL;
}

void
channel_put(struct channel *channel, json_t *message)
{
	channel->output = json_dumps(message, JSON_COMPACT);
	json_decref(message);
	if (channel->output == NULL) {
		channel->broken = true;
		return;
	}
	channel->output_len = strlen(channel->output) + 1;
	channel->output[channel->output_len - 1] = '\n';
	channel->output_sent = 0;
}

void
channel_transmit(struct channel *channel, int fd)
{
	ssize_t len = send(fd, channel->output + channel->output_sent,
			   channel->output_len - channel->output_sent, MSG_DONTWAIT | MSG_NOSIGNAL);

	if (len < 0) {
		channel->broken = errno != EAGAIN && errno != EINTR;
		return;
	}
	channel->output_sent += (size_t)len;
	if (channel->output_sent == channel->output_len) {
		free(channel->output);
		channel->output = NULL;
	}
}
