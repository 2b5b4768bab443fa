/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/server/listener.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/unit/unit.h"

static char folder[32];
static struct listener listener;
static struct config_error error;

static int
set_up(void **state)
{
	(void)state;
	snprintf(folder, sizeof(folder), "/tmp/odmrpd-test-XXXXXX");
	return mkdtemp(folder) != NULL ? chdir(folder) : -1;
}

/* Fails if a test has left anything there. */
static int
tear_down(void **state)
{
	(void)state;
	return rmdir(folder);
}

static void
assert_refused(const char *path, const char *cause)
{
	struct listener second;

	assert_int_equal(listener_open(&second, path, &error), -1);
	assert_non_null(strstr(error.line, cause));
}

static void
it_makes_its_folders_and_is_for_its_owner(void **state)
{
	struct stat status;

	(void)state;
	umask(0);
	assert_int_equal(listener_open(&listener, "a/b/socket", &error), 0);
	assert_int_equal(stat("a/b/socket", &status), 0);
	assert_int_equal(status.st_mode, S_IFSOCK | 0600);
	listener_close(&listener);
	assert_int_equal(rmdir("a/b") | rmdir("a"), 0);
}

static void
a_live_socket_is_kept_and_a_stale_one_taken_over(void **state)
{
	(void)state;
	assert_int_equal(listener_open(&listener, "socket", &error), 0);
	assert_refused("socket", "another daemon is already running on it; stop it");
	close(listener.lock_fd);
	assert_refused("socket", "another daemon");
	close(listener.fd);
	assert_int_equal(access("socket", F_OK), 0);
	assert_int_equal(listener_open(&listener, "socket", &error), 0);
	listener_close(&listener);
}

static void
a_file_is_never_removed(void **state)
{
	(void)state;
	close(creat("file", 0600));
	assert_refused("file", "not a socket");
	assert_refused("file/socket", "Not a directory");
	assert_int_equal(unlink("file"), 0);
}

static void
a_long_path_is_not_cut(void **state)
{
	char path[sizeof(listener.address.sun_path) + 1] = "";

	(void)state;
	memset(path, 'x', sizeof(path) - 1);
	assert_refused(path, "too long");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(it_makes_its_folders_and_is_for_its_owner, set_up,
						tear_down),
		cmocka_unit_test_setup_teardown(a_live_socket_is_kept_and_a_stale_one_taken_over,
						set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_file_is_never_removed, set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_long_path_is_not_cut, set_up, tear_down),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
