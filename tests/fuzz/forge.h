/* SPDX-License-Identifier: BSD-3-Clause */

#ifndef TESTS_FUZZ_FORGE_H
#define TESTS_FUZZ_FORGE_H

#include "tests/fuzz/fuzz.h"
#include "tests/mesh/mesh.h"

/*
 * Gives a node a well-formed message that may say anything, about this stream's session or one
 * beside it, in the name of any node or of a stranger.
 */
void forge_message(struct node *node, const struct stream *stream, struct input *input);

#endif
