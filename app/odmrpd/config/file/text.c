/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/file/text.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/common.h"

#define UTF8_MARK "\xef\xbb\xbf"
#define DOS_END_OF_FILE '\x1a'

struct encoding {
	const char *name;
	const char *mark;
	size_t width;
	size_t ascii_at; /* the one byte of an ASCII character that is not zero */
};

/* Widest first: the mark of UTF-32LE opens with that of UTF-16LE. */
static const struct encoding wide_encodings[] = {
	{"UTF-32LE", "\xff\xfe\0\0", 4, 0},
	{"UTF-32BE", "\0\0\xfe\xff", 4, 3},
	{"UTF-16LE", "\xff\xfe", 2, 0},
	{"UTF-16BE", "\xfe\xff", 2, 1},
};

static bool
opens_in(const struct encoding *encoding, const char *bytes, size_t len)
{
	if (len < encoding->width)
		return false;
	if (memcmp(bytes, encoding->mark, encoding->width) == 0)
		return true;
	for (size_t i = 0; i < encoding->width; i++) {
		if ((bytes[i] != '\0') != (i == encoding->ascii_at))
			return false;
	}
	return true;
}

static const struct encoding *
find_wide_encoding(const char *bytes, size_t len)
{
	for (size_t i = 0; i < ARRAY_SIZE(wide_encodings); i++) {
		if (opens_in(&wide_encodings[i], bytes, len))
			return &wide_encodings[i];
	}
	return NULL;
}

/* `out` has room for twice `*len`, which becomes the length written. False if some is left. */
static bool
convert(const struct encoding *from, const char *bytes, size_t *len, char *out)
{
	iconv_t converter = iconv_open("UTF-8", from->name);
	size_t left = *len, room = 2 * *len;
	char *in = (char *)bytes, *end = out;

	if ((intptr_t)converter != -1) {
		iconv(converter, &in, &left, &end, &room);
		iconv_close(converter);
	}
	*len = (size_t)(end - out);
	return left == 0;
}

/* Rewrites a string in place, with room for one more byte. Returns the line on which it ended. */
static unsigned int
normalise(char *text)
{
	const char *in = text;
	unsigned int line = 1;
	char *out = text;

	while (strncmp(in, UTF8_MARK, strlen(UTF8_MARK)) == 0)
		in += strlen(UTF8_MARK);
	for (; *in != '\0'; in++) {
		if ((in[0] == '\r' && in[1] == '\n') || (in[0] == DOS_END_OF_FILE && in[1] == '\0'))
			continue;
		*out = (char)(*in == '\r' ? '\n' : *in);
		line += *out++ == '\n';
	}
	if (out > text && out[-1] != '\n')
		*out++ = '\n';
	*out = '\0';
	if (in > out)
		explicit_bzero(out, (size_t)(in - out));
	return line;
}

char *
text_decode(const char *name, const void *bytes, size_t len, size_t limit,
	    struct config_error *error)
{
	const struct encoding *wide = find_wide_encoding(bytes, len);
	bool converted = true, has_nul;
	unsigned int line;
	char *text;

	if (len > limit) {
		config_fail(error, name, 0, "the file is too large; the limit is %zu bytes", limit);
		return NULL;
	}
	text = calloc(1, 2 * len + sizeof("\n"));
	if (text == NULL) {
		config_fail(error, name, 0, "out of memory");
		return NULL;
	}
	if (wide != NULL)
		converted = convert(wide, bytes, &len, text);
	else
		memcpy(text, bytes, len);
	has_nul = strlen(text) < len;
	line = normalise(text);
	if (converted && !has_nul)
		return text;

	if (has_nul)
		config_fail(error, name, line, "a NUL byte, so this is not text");
	else
		config_fail(error, name, line, "the file opens as %s, but this is not", wide->name);
	config_fail_more(error, "; save it as plain UTF-8 text");
	explicit_bzero(text, len + 1);
	free(text);
	return NULL;
}

/* Returns the length read, or a negative errno. */
static ssize_t
read_file(const char *path, char *bytes, size_t size)
{
	/* Without O_NONBLOCK, a FIFO that no one writes to would never open. */
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	ssize_t len = 0, got;

	if (fd < 0)
		return -errno;
	fcntl(fd, F_SETFL, 0);
	do {
		got = TEMP_FAILURE_RETRY(read(fd, bytes + len, size - (size_t)len));
		len = got < 0 ? -errno : len + got;
	} while (got > 0 && (size_t)len < size);
	close(fd);
	return len;
}

char *
text_read(const char *path, size_t limit, struct config_error *error)
{
	char *bytes = calloc(1, limit + 1);
	ssize_t len = bytes != NULL ? read_file(path, bytes, limit + 1) : -ENOMEM;
	char *text = NULL;

	if (len >= 0)
		text = text_decode(path, bytes, (size_t)len, limit, error);
	else
		config_fail(error, path, 0, "%s; name a file that this user can read",
			    strerror((int)-len));
	if (len > 0)
		explicit_bzero(bytes, (size_t)len);
	free(bytes);
	return text;
}

size_t
text_printable_len(const char *text)
{
	/*
	 * The lowest character for each length. A lower one is overlong (RFC 3629, 3), or a
	 * control.
	 */
	static const uint32_t least[] = {[2] = 0xa0, [3] = 0x800, [4] = 0x10000};
	const uint8_t *bytes = (const uint8_t *)text;
	uint32_t code;
	size_t len;

	if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
		return bytes[0] >= ' ' && bytes[0] <= '~';
	len = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
	code = bytes[0] & (0x7fU >> len);
	for (size_t i = 1; i < len; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (bytes[i] & 0x3f);
	}
	if (code < least[len] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
		return 0;
	return len;
}

bool
text_is_printable(const char *text)
{
	size_t len;

	while ((len = text_printable_len(text)) != 0)
		text += len;
	return *text == '\0';
}
