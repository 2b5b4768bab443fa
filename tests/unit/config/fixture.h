/* SPDX-License-Identifier: BSD-3-Clause */

/* In the texts given to these functions ' stands for ", which keeps them readable in C. */

#ifndef TESTS_UNIT_CONFIG_FIXTURE_H
#define TESTS_UNIT_CONFIG_FIXTURE_H

#include "app/odmrpd/config/config.h"
#include "tests/unit/unit.h"

#define RADIO "{ name = 'r'; role = 'mesh'; interface = 'wlan0'; }"
#define PORTS "ports = ( " RADIO " );\n"
#define HOST_WITH(keys) "ports = ( { name = 'h'; role = 'host'; interface = 'eth0';\n" keys " } );"

/* Errors call the text "f". The second fails the test on an error. */
struct config *try_parse(const char *text, struct config_error *error);
struct config *parse(const char *text);

void assert_contains(const char *text, const char *part);
/* The text is refused with a message that contains `part`, in which " is ' too. */
void assert_refused(const char *text, const char *part);
void assert_json(const json_t *actual, const char *expected);

/* For cmocka: runs a group in an empty working directory, and removes it. */
int enter_scratch(void **state);
int leave_scratch(void **state);
void write_file(const char *path, const char *text);

#endif
