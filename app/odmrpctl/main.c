/* SPDX-License-Identifier: BSD-3-Clause */

/* odmrpctl: one command, a file of them, or a shell, on a running daemon. */

#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "app/odmrpd/command/shell/script.h"
#include "app/odmrpd/command/shell/shell.h"
#include "app/odmrpd/command/syntax/words.h"
#include "app/odmrpd/config/config.h"

#define EXIT_USAGE 2

struct client_options {
	const char *socket;
	const char *file;
	bool json;
};

static const char usage[] =
	"Usage: odmrpctl [-s SOCKET] [-j] [-f FILE | COMMAND...]\n"
	"Inspects and controls a running odmrpd. With no command, it opens a shell.\n"
	"\n"
	"  -s, --socket SOCKET  the daemon's control socket (" DEFAULT_CONTROL_SOCKET ")\n"
	"  -j, --json           print results as JSON\n"
	"  -f, --file FILE      run the commands in FILE, up to the first that fails\n"
	"  -h, --help           print this help\n"
	"  -V, --version        print the version\n"
	"\n"
	"\"odmrpctl help\" lists the commands. The exit status is 0 on success, 1 if a command\n"
	"failed or the daemon could not be reached, and 2 for a wrong option.\n";

/* A negative number, such as a latitude, is a word of the command and ends the options. */
static int
count_before_number(int argc, char **argv)
{
	for (int i = 1; i < argc; i++) {
		if (argv[i][0] == '-' && (isdigit((unsigned char)argv[i][1]) || argv[i][1] == '.'))
			return i;
	}
	return argc;
}

/* Returns the status to exit with, or -1 if the program should go on. */
static int
parse_options(struct client_options *options, int argc, char **argv)
{
	static const struct option names[] = {
		{"socket", required_argument, NULL, 's'}, {"json", no_argument, NULL, 'j'},
		{"file", required_argument, NULL, 'f'},	  {"help", no_argument, NULL, 'h'},
		{"version", no_argument, NULL, 'V'},	  {0},
	};
	int count = count_before_number(argc, argv);
	int option;

	while ((option = getopt_long(count, argv, "s:jf:hV", names, NULL)) != -1) {
		switch (option) {
		case 's':
			options->socket = optarg;
			break;
		case 'j':
			options->json = true;
			break;
		case 'f':
			options->file = optarg;
			break;
		case 'h':
			fputs(usage, stdout);
			return EXIT_SUCCESS;
		case 'V':
			puts("odmrpctl " ODMRPD_VERSION);
			return EXIT_SUCCESS;
		default:
			fputs("Try \"odmrpctl --help\".\n", stderr);
			return EXIT_USAGE;
		}
	}
	if (options->file == NULL || optind == argc)
		return -1;
	fputs("odmrpctl: give a file or a command, not both\n", stderr);
	return EXIT_USAGE;
}

static bool
reach_daemon(const struct client *client, const char *path)
{
	struct sockaddr_un address = {.sun_family = AF_UNIX};

	if (strlen(path) >= sizeof(address.sun_path))
		return client_fail(client, "the socket's path is too long: %s", path);
	memcpy(address.sun_path, path, strlen(path));
	if (connect(client->fd, (const struct sockaddr *)&address, sizeof(address)) == 0)
		return true;
	return client_fail(client, "cannot reach odmrpd at %s: %s; %s", path, strerror(errno),
			   errno == EACCES ? "run as the daemon's user"
					   : "start it, or name its control_socket with -s");
}

/* A single argument is taken as a whole command line; with several, each is one word. */
static bool
run_arguments(struct client *client, int count, char **words)
{
	char line[COMMAND_LINE_SIZE + 2] = "";
	FILE *out;

	if (count == 1 && strcasecmp(words[0], "quit") == 0)
		return client_fail(client, "quit leaves a shell; \"terminate\" ends the daemon");
	if (count == 1)
		return script_line(client, words[0]);
	out = fmemopen(line, sizeof(line) - 1, "w");
	if (out == NULL)
		return client_fail(client, "out of memory");
	for (int i = 0; i < count; i++) {
		fputs(i > 0 ? " " : "", out);
		words_quote(out, words[i]);
	}
	fclose(out);
	return script_line(client, line);
}

int
main(int argc, char **argv)
{
	struct client_options options = {.socket = DEFAULT_CONTROL_SOCKET};
	int status = parse_options(&options, argc, argv);
	struct client client;
	bool worked;

	if (status >= 0)
		return status;
	client_init(&client, socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), "odmrpctl");
	client.json = options.json;
	if (!reach_daemon(&client, options.socket))
		worked = false;
	else if (options.file != NULL)
		worked = script_file(&client, options.file);
	else if (optind < argc)
		worked = run_arguments(&client, argc - optind, argv + optind);
	else
		worked = shell_run(&client);
	client_close(&client);
	return worked ? EXIT_SUCCESS : EXIT_FAILURE;
}
