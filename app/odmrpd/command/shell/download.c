/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/shell/download.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "app/odmrpd/command/shell/interrupt.h"
#include "app/odmrpd/command/shell/render.h"
#include "app/odmrpd/monitor/value.h"

struct download {
	const char *path;
	FILE *file;
	int error; /* the first errno */
	json_int_t frames;
	json_int_t bytes;
	json_int_t lost;
};

static bool
is_standard_output(const char *path)
{
	return strcmp(path, "-") == 0;
}

/* Frames are other people's traffic, so the file is private. */
static FILE *
create(const char *path)
{
	int fd;

	if (is_standard_output(path))
		return stdout;
	fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	return fd < 0 ? NULL : fdopen(fd, "w");
}

static int
digit_value(char digit)
{
	return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

static void
write_record(struct download *download, const json_t *record)
{
	const json_t *block = json_object_get(record, "pcapng");
	const char *hex = json_string_value(block);

	for (size_t i = 0; i + 1 < json_string_length(block); i += 2, download->bytes++)
		putc_unlocked(digit_value(hex[i]) * 16 + digit_value(hex[i + 1]), download->file);
	download->frames += json_integer_value(json_object_get(record, "frames"));
	download->lost += json_integer_value(json_object_get(record, "lost"));
}

/* The file is made only once the daemon has taken the command. */
static void
write_slice(const struct client *client, struct download *download, const json_t *records)
{
	if (download->file == NULL)
		download->file = create(download->path);
	for (size_t i = 0; download->file != NULL && i < json_array_size(records); i++)
		write_record(download, json_array_get(records, i));
	if (download->file == NULL || fflush(download->file) != 0 || ferror(download->file)) {
		download->error = errno;
		client_cancel(client);
	}
}

static bool
receive_all(struct client *client, struct download *download)
{
	for (;;) {
		json_auto_t *message = client_receive(client);

		if (message == NULL)
			return false;
		if (download->error == 0)
			write_slice(client, download, json_object_get(message, "result"));
		if (!json_is_true(json_object_get(message, "more")))
			return true;
	}
}

static void
print_summary(const struct client *client, const struct download *download)
{
	struct render render = {.out = download->file == stdout ? stderr : stdout,
				.json = client->json};
	json_auto_t *summary =
		json_pack("{so sI sI sI}", "file", value_text(download->path), "frames",
			  download->frames, "bytes", download->bytes, "lost", download->lost);

	render_result(&render, summary, NULL);
	render_end(&render);
}

bool
download_capture(struct client *client, const char *line, const char *path)
{
	struct download download = {.path = path};
	bool worked;

	if (is_standard_output(path) && isatty(STDOUT_FILENO))
		return client_fail(client, "a capture cannot go to a terminal; name a file");
	if (!client_send(client, line))
		return false;
	/* Catch SIGINT, so that an interrupted file still ends with a whole block. */
	interrupt_catch(client);
	worked = receive_all(client, &download);
	client->ended |= interrupt_release();

	if (worked && download.error == 0)
		print_summary(client, &download);
	if (download.file != NULL && download.file != stdout && fclose(download.file) != 0)
		download.error = errno;
	if (download.error != 0)
		return client_fail(client, "cannot write %s: %s", path, strerror(download.error));
	return worked;
}
