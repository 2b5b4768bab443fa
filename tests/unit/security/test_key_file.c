/* SPDX-License-Identifier: BSD-3-Clause */

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "app/odmrpd/config/security/secrets.h"
#include "tests/unit/config/fixture.h"

#define SECRET "c0ffee0102030405060708090a0b0C0D"

static struct config_error error;

static void
write_keys(const char *path, const char *text, mode_t mode)
{
	write_file(path, text);
	assert_int_equal(chmod(path, mode), 0);
}

static void
assert_keys_refused(const char *text, mode_t mode, const char *part)
{
	write_keys("keys", text, mode);
	assert_null(secrets_load("keys", &(struct security_config){0}, &error));
	assert_contains(error.line, part);
	assert_null(strstr(error.line, "c0ffee"));
}

static void
keys_are_read_as_editors_save_them_from_beside_the_configuration(void **state)
{
	const struct icv_keys *keys;
	struct config *config;

	(void)state;
	assert_int_equal(mkdir("etc", 0700), 0);
	write_keys("etc/keys", "\xef\xbb\xbf# ours\r\n\r\n 7\t" SECRET " # new\r\nmay " SECRET "ff",
		   0400);
	write_file("etc/conf", PORTS "security = { key_file = 'keys'; };");
	config = config_load("etc/conf", &error);
	assert_non_null(config);
	keys = config->wire.auth.keys;
	assert_int_equal(keys->count, 2);
	assert_ptr_equal(icv_find_key(keys, (const uint8_t *)"7", 1), &keys->items[0]);
	assert_int_equal(keys->items[1].secret_len, 17);
	assert_memory_equal(keys->items[1].secret, "\xc0\xff\xee\1\2\3\4\5\6\7\b\t\n\v\f\r\xff",
			    17);
	config_free(config);
}

static void
mistakes_are_named_by_line_and_never_quoted(void **state)
{
	char many[(ICV_MAX_KEYS + 1) * 64];

	(void)state;
	assert_keys_refused("# none\n", 0600, "keys: there is no key");
	assert_keys_refused("\n" SECRET, 0600, "keys:2: the line must have two words");
	assert_keys_refused("1 " SECRET " " SECRET, 0600, "two words");
	assert_keys_refused(SECRET " 1", 0600, "the key identifier must be");
	assert_keys_refused("1 c0ffee", 0600, "the secret must be");
	assert_keys_refused("1 " SECRET "0", 0600, "the secret must be");
	assert_keys_refused("1 " SECRET "0g", 0600, "the secret must be");
	assert_keys_refused("1 " SECRET SECRET SECRET SECRET "00", 0600, "the secret must be");
	assert_keys_refused("1 " SECRET "\n1 " SECRET, 0600, "keys:2: an earlier line");
	for (int i = 0, len = 0; i <= ICV_MAX_KEYS; i++)
		len += snprintf(many + len, sizeof(many) - (size_t)len, "%d " SECRET "\n", i);
	assert_keys_refused(many, 0600, "keys:17: too many keys");
}

static void
only_the_group_of_the_daemons_user_may_also_read(void **state)
{
	char name[] = "daemon";
	struct security_config security = {.user = name, .user_gid = getegid()};
	struct icv_keys *keys;

	(void)state;
	assert_keys_refused("1 " SECRET, 0604, "others can read this key file (mode 0604)");
	assert_keys_refused("1 " SECRET, 0602, "run: chmod 600 keys");
	assert_keys_refused("1 " SECRET, 0640, "run: chmod 600 keys");
	keys = secrets_load("keys", &security, &error);
	assert_non_null(keys);
	secrets_free(keys);
	security.user_gid++;
	assert_null(secrets_load("keys", &security, &error));
	assert_contains(error.line, "chmod 640 keys");
}

static void
what_the_machine_lacks_is_refused(void **state)
{
	static const char *const cases[][2] = {
		{PORTS "security = { user = 'no one'; };", "conf:2: there is no user"},
		{PORTS "security = { user = 'root'; };", "is root"},
		{PORTS "security = { socket_group = 'no one'; };", "conf:2: there is no group"},
		{PORTS "SECURITY = { Key_File = 'absent'; };", "absent: No such file"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		write_file("conf", cases[i][0]);
		assert_null(config_load("conf", &error));
		assert_contains(error.line, cases[i][1]);
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(keys_are_read_as_editors_save_them_from_beside_the_configuration),
		cmocka_unit_test(mistakes_are_named_by_line_and_never_quoted),
		cmocka_unit_test(only_the_group_of_the_daemons_user_may_also_read),
		cmocka_unit_test(what_the_machine_lacks_is_refused),
	};

	return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
