/* SPDX-License-Identifier: BSD-3-Clause */

/* The input is a key file. It is refused in one printable line, or its keys are usable. */

#include <stdlib.h>

#include "app/odmrpd/config/file/text.h"
#include "app/odmrpd/config/security/secrets.h"
#include "tests/fuzz/fuzz.h"

#define SECRET "000102030405060708090a0b0c0d0e0f"

static void
check_keys(const struct icv_keys *keys)
{
	assert_in_range(keys->count, 1, ICV_MAX_KEYS);
	for (const struct icv_key *key = keys->items; key < keys->items + keys->count; key++) {
		assert_in_range(key->id_len, 1, ICV_MAX_KEY_ID);
		assert_in_range(key->secret_len, ICV_MIN_SECRET, ICV_MAX_SECRET);
		assert_ptr_equal(icv_find_key(keys, key->id, key->id_len), key);
	}
}

void
fuzz_one(struct input input)
{
	struct config_error error;
	struct icv_keys keys = {0};
	char *text = text_decode("f", input.at, input.len, UINT16_MAX, &error);

	if (text != NULL && secrets_parse("f", text, &keys, &error) == 0)
		check_keys(&keys);
	else
		assert_true(text_is_printable(error.line));
	free(text);
}

void
fuzz_seeds(void)
{
	static const char file[] = "# keys\nnew " SECRET SECRET "\n\n\told " SECRET " # ours\r\n";

	fuzz_seed(file, strlen(file));
}
