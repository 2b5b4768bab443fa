/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/shell/client.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "app/odmrpd/command/shell/interrupt.h"
#include "app/odmrpd/command/shell/render.h"

#define READ_SIZE 65536

void
client_init(struct client *client, int fd, const char *program)
{
	*client = (struct client){.fd = fd, .program = program};
}

void
client_close(struct client *client)
{
	close(client->fd);
	free(client->received);
}

bool
client_fail(const struct client *client, const char *format, ...)
{
	char text[4 * COMMAND_LINE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	fprintf(stderr, "%s: ", client->program);
	if (client->file != NULL) {
		render_text(stderr, client->file);
		fprintf(stderr, ":%u: ", client->line);
	}
	render_text(stderr, text);
	fputc('\n', stderr);
	return false;
}

/* Errors are left for the next receive to find, since the daemon may have sent its reason. */
static void
send_bytes(const struct client *client, const char *bytes, size_t len)
{
	while (send(client->fd, bytes, len, MSG_NOSIGNAL) < 0 && errno == EINTR)
		continue;
}

void
client_cancel(const struct client *client)
{
	send_bytes(client, &(char){COMMAND_CANCEL}, 1);
}

/* Waits for the daemon or for standard input. Returns whether the daemon has spoken. */
static bool
wait_for_either(const struct client *client, bool *typing)
{
	struct pollfd fds[] = {{client->fd, POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}};

	while (poll(fds, 2, -1) < 0 && errno == EINTR)
		continue;
	*typing = fds[1].revents != 0;
	return fds[0].revents != 0;
}

static bool
read_typed(struct client *client)
{
	ssize_t len = read(STDIN_FILENO, client->typed + client->typed_len,
			   sizeof(client->typed) - client->typed_len);

	if (len > 0)
		client->typed_len += (size_t)len;
	return len > 0;
}

int
client_getc(struct client *client)
{
	unsigned char byte;
	bool typing;

	if (client->typed_len == 0) {
		client->ended |= wait_for_either(client, &typing) && !typing;
		if (client->ended || !read_typed(client))
			return EOF;
	}
	byte = (unsigned char)client->typed[0];
	memmove(client->typed, client->typed + 1, --client->typed_len);
	return byte;
}

/*
 * Reads the keyboard until the daemon answers. Keys are kept for the next prompt, but Ctrl-C
 * discards the earlier ones and cancels the command.
 */
static void
watch_keyboard(struct client *client)
{
	bool answered = false;
	bool typing;

	while (!answered && client->typed_len < sizeof(client->typed)) {
		const char *interrupt;

		answered = wait_for_either(client, &typing);
		if (typing && !read_typed(client))
			return;
		interrupt = memrchr(client->typed, COMMAND_CANCEL, client->typed_len);
		if (interrupt != NULL) {
			client->typed_len -= (size_t)(interrupt + 1 - client->typed);
			memmove(client->typed, interrupt + 1, client->typed_len);
			client_cancel(client);
		}
	}
}

static bool
receive_more(struct client *client)
{
	char *grown = realloc(client->received, client->received_len + READ_SIZE);
	ssize_t len;

	if (grown == NULL)
		return false;
	client->received = grown;
	if (client->keyboard)
		watch_keyboard(client);
	len = recv(client->fd, grown + client->received_len, READ_SIZE, 0);
	if (len > 0)
		client->received_len += (size_t)len;
	return len > 0 || (len < 0 && errno == EINTR);
}

static json_t *
receive_message(struct client *client)
{
	const char *end = NULL;
	json_t *message;
	size_t len;

	while (client->received_len == 0 ||
	       (end = memchr(client->received, '\n', client->received_len)) == NULL) {
		if (!receive_more(client))
			return NULL;
	}
	len = (size_t)(end + 1 - client->received);
	message = json_loadb(client->received, len, 0, NULL);
	client->received_len -= len;
	memmove(client->received, end + 1, client->received_len);
	return message;
}

json_t *
client_receive(struct client *client)
{
	json_t *message = receive_message(client);
	const char *error = json_string_value(json_object_get(message, "error"));

	if (json_object_get(message, "result") != NULL)
		return message;
	client->ended |= error == NULL;
	client_fail(client, "%s", error != NULL ? error : "the connection to the daemon was lost");
	json_decref(message);
	return NULL;
}

bool
client_send(const struct client *client, const char *line)
{
	static const char reserved[] = {'\n', COMMAND_CANCEL, '\0'};
	char request[COMMAND_LINE_SIZE + 1];
	int len = snprintf(request, sizeof(request), "%s\n", line);

	if (len > COMMAND_LINE_SIZE)
		return client_fail(client, "the command is longer than %d bytes",
				   COMMAND_LINE_SIZE - 1);
	if (strpbrk(line, reserved) != NULL)
		return client_fail(client, "the command holds a control character: %s", line);
	send_bytes(client, request, (size_t)len);
	return true;
}

static bool
print_answer(struct client *client)
{
	struct render render = {.out = stdout, .json = client->json};
	bool worked = true;
	bool more = true;

	while (more) {
		json_auto_t *message = client_receive(client);

		worked = message != NULL;
		more = json_is_true(json_object_get(message, "more"));
		render_result(&render, json_object_get(message, "result"),
			      json_string_value(json_object_get(message, "layout")));
		/* An endless command must not outlive the reader of its output. */
		if (ferror(stdout)) {
			client->ended = true;
			worked = more = client_fail(client, "cannot write: %s", strerror(errno));
		}
	}
	render_end(&render);
	return worked;
}

bool
client_execute(struct client *client, const char *line)
{
	bool worked;

	if (!client_send(client, line))
		return false;
	if (!client->json)
		return print_answer(client);
	/* SIGINT is put off until the JSON array is closed, then raised for the exit status. */
	interrupt_catch(client);
	worked = print_answer(client);
	if (interrupt_release())
		raise(SIGINT);
	return worked;
}

json_t *
client_ask(struct client *client, const char *line)
{
	json_auto_t *message = client_send(client, line) ? client_receive(client) : NULL;

	return json_incref(json_object_get(message, "result"));
}
