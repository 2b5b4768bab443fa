/* SPDX-License-Identifier: BSD-3-Clause */

/* libFuzzer's entry points. A target first writes its seeds to the folder in $FUZZ_SEEDS. */

#include "tests/fuzz/fuzz.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t len);

static const char *seed_folder;

void
fuzz_seed(const void *bytes, size_t len)
{
	static unsigned int count;
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/seed-%u", seed_folder, count++);
	file = fopen(path, "w");
	assert_non_null(file);
	assert_int_equal(fwrite(bytes, 1, len, file), len);
	assert_int_equal(fclose(file), 0);
}

int
LLVMFuzzerInitialize(int *argc, char ***argv)
{
	(void)argc;
	(void)argv;
	/* Outside a test, a failed assertion would otherwise exit without a word. */
	setenv("CMOCKA_TEST_ABORT", "1", 1);
	seed_folder = getenv("FUZZ_SEEDS");
	if (seed_folder != NULL)
		fuzz_seeds();
	return 0;
}

int
LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t len)
{
	fuzz_one((struct input){bytes, len});
	return 0;
}
