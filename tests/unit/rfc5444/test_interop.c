/* SPDX-License-Identifier: BSD-3-Clause */

/* The packets of the 2010 interoperability test, against the element counts in their manifest. */

#include <limits.h>
#include <stdio.h>

#include "lib/rfc5444/reader.h"
#include "tests/unit/rfc5444/hex.h"

#define PACKETS 37
#define EXIT_SKIPPED 77

static FILE *
open_capture(const char *name)
{
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/rfc5444/%s", getenv("ODMRP_CAPTURES"), name);
	file = fopen(path, "r");
	if (file == NULL)
		fail_msg("cannot open %s", path);
	return file;
}

static struct bytes
read_capture(const char *name)
{
	FILE *file = open_capture(name);
	struct bytes packet = {0};
	char line[2048];

	while (fgets(line, sizeof(line), file) != NULL)
		append_hex(&packet, line);
	fclose(file);
	return packet;
}

static unsigned int
count_tlvs(struct rfc5444_tlvs tlvs)
{
	struct rfc5444_tlv tlv;
	unsigned int count = 0;

	while (rfc5444_next_tlv(&tlvs, &tlv))
		count++;
	return count;
}

static void
describe_message(FILE *out, struct rfc5444_span *messages)
{
	struct rfc5444_message message;
	struct rfc5444_block block;
	unsigned int addrs = 0;
	unsigned int tlvs = 0;

	assert_int_equal(rfc5444_read_message(messages, &message), 0);
	while (rfc5444_next_block(&message, &block)) {
		addrs += block.count;
		tlvs += count_tlvs(block.tlvs);
	}
	fprintf(out, "type=%u/alen=%u/tlvs=%u/addrs=%u/addrtlvs=%u%s", message.header.type,
		message.header.addr_len, count_tlvs(message.tlvs), addrs, tlvs,
		messages->len > 0 ? " " : "");
}

/* The manifest's line for a packet, up to its last column. */
static void
describe(FILE *out, const char *name)
{
	const struct bytes bytes = read_capture(name);
	struct rfc5444_packet packet;

	assert_int_equal(rfc5444_read_packet(&packet, bytes.at, bytes.len), 0);
	fprintf(out, "%s\t%zu\tok\t", name, bytes.len);
	if (packet.flags & RFC5444_PACKET_SEQ)
		fprintf(out, "%u", packet.seq);
	else
		fputc('-', out);
	fprintf(out, "\t%u\t%s", count_tlvs(packet.tlvs), packet.messages.len == 0 ? "-" : "");
	while (packet.messages.len > 0)
		describe_message(out, &packet.messages);
}

static void
every_packet_matches_the_manifest(void **state)
{
	FILE *manifest = open_capture("MANIFEST.tsv");
	unsigned int checked = 0;
	char line[512];

	(void)state;
	while (fgets(line, sizeof(line), manifest) != NULL) {
		char found[sizeof(line)];
		char name[16];
		FILE *out;

		/* The other lines are the heading, and copies of these packets. */
		if (!isdigit((unsigned char)line[0]))
			continue;
		assert_int_equal(sscanf(line, "%15s", name), 1);
		out = fmemopen(found, sizeof(found), "w");
		describe(out, name);
		fclose(out);
		*strrchr(line, '\t') = '\0';
		assert_string_equal(found, line);
		checked++;
	}
	fclose(manifest);
	assert_int_equal(checked, PACKETS);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {cmocka_unit_test(every_packet_matches_the_manifest)};
	const char *folder = getenv("ODMRP_CAPTURES");

	if (folder == NULL || folder[0] == '\0') {
		puts("skipped: ODMRP_CAPTURES does not name the folder of public captures");
		return EXIT_SKIPPED;
	}
	return cmocka_run_group_tests(tests, NULL, NULL);
}
