/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/security/secrets.h"

#include <ctype.h>
#include <stdlib.h>
#include <sys/stat.h>

#include <openssl/crypto.h>

#include "app/odmrpd/config/file/text.h"

#define MAX_FILE_BYTES 65536
#define BLANKS " \t"
#define FORM "write KEY-ID HEX-SECRET, with a secret from \"openssl rand -hex 32\""

struct word {
	const char *at;
	size_t len; /* 0 at a comment, or at the end of the line */
};

static struct word
next_word(const char **text)
{
	struct word word = {.at = *text + strspn(*text, BLANKS)};

	word.len = strcspn(word.at, BLANKS "#\n");
	*text = word.at + word.len;
	return word;
}

static bool
consists_of(struct word word, int (*is_allowed)(int))
{
	for (size_t i = 0; i < word.len; i++) {
		if (!is_allowed((unsigned char)word.at[i]))
			return false;
	}
	return true;
}

/* Returns NULL, or what is wrong with the line. */
static const char *
parse_line(const char *line, struct icv_keys *keys)
{
	struct word id = next_word(&line);
	struct word secret = next_word(&line);
	struct icv_key *key = &keys->items[keys->count];

	if (id.len == 0)
		return NULL;
	if (secret.len == 0 || next_word(&line).len > 0)
		return "the line must have two words; " FORM;
	if (id.len > ICV_MAX_KEY_ID || !consists_of(id, isgraph))
		return "the key identifier must be 1 to 16 ASCII characters; " FORM;
	if (!consists_of(secret, isxdigit) || secret.len % 2 != 0 ||
	    secret.len / 2 < ICV_MIN_SECRET || secret.len / 2 > ICV_MAX_SECRET)
		return "the secret must be an even number of hexadecimal digits, 32 to 128; " FORM;
	if (icv_find_key(keys, (const uint8_t *)id.at, id.len) != NULL)
		return "an earlier line has this key identifier; give each key its own";
	if (keys->count == ICV_MAX_KEYS)
		return "too many keys; the limit is 16";

	key->id_len = (uint8_t)id.len;
	memcpy(key->id, id.at, id.len);
	key->secret_len = (uint8_t)(secret.len / 2);
	for (size_t i = 0; i < key->secret_len; i++)
		key->secret[i] = (uint8_t)(OPENSSL_hexchar2int(secret.at[2 * i]) << 4 |
					   OPENSSL_hexchar2int(secret.at[2 * i + 1]));
	keys->count++;
	return NULL;
}

int
secrets_parse(const char *name, const char *text, struct icv_keys *keys, struct config_error *error)
{
	for (unsigned int line = 1; *text != '\0'; line++) {
		const char *fault = parse_line(text, keys);

		if (fault != NULL)
			return config_fail(error, name, line, "%s", fault);
		text = strchrnul(text, '\n');
		text += *text == '\n';
	}
	return keys->count > 0 ? 0 : config_fail(error, name, 0, "there is no key; " FORM);
}

static int
check_mode(const char *path, const struct security_config *security, struct config_error *error)
{
	mode_t forbidden = S_IRWXG | S_IRWXO;
	struct stat status;

	/* If the file is missing or is a folder, the attempt to read it will report that. */
	if (stat(path, &status) < 0 || S_ISDIR(status.st_mode))
		return 0;
	if (security->user != NULL && status.st_gid == security->user_gid)
		forbidden &= ~(mode_t)S_IRGRP;
	if ((status.st_mode & forbidden) == 0)
		return 0;
	config_fail(error, path, 0, "others can %s this key file (mode %04o); run: ",
		    status.st_mode & forbidden & (S_IRGRP | S_IROTH) ? "read" : "use",
		    status.st_mode & ALLPERMS);
	if (security->user == NULL)
		return config_fail_more(error, "chmod 600 %s", path);
	return config_fail_more(error, "chgrp %u %s && chmod 640 %s", security->user_gid, path,
				path);
}

struct icv_keys *
secrets_load(const char *path, const struct security_config *security, struct config_error *error)
{
	struct icv_keys *keys;
	char *text;

	if (check_mode(path, security, error) < 0)
		return NULL;
	text = text_read(path, MAX_FILE_BYTES, error);
	if (text == NULL)
		return NULL;
	keys = calloc(1, sizeof(*keys));
	if (keys == NULL) {
		config_fail(error, path, 0, "out of memory");
	} else if (secrets_parse(path, text, keys, error) < 0) {
		secrets_free(keys);
		keys = NULL;
	}
	explicit_bzero(text, strlen(text));
	free(text);
	return keys;
}

void
secrets_free(struct icv_keys *keys)
{
	if (keys != NULL)
		explicit_bzero(keys, sizeof(*keys));
	free(keys);
}
