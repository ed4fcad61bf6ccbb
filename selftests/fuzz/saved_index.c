// SPDX-License-Identifier: GPL-2.0
/*
 * A saved index of a fixed text. Its checksums are made to fit, so it may open
 * with any order at all. Answers may then be wrong, but nothing may crash.
 */

#include <tries.h>
#include <zlib.h>

#include "input.h"

#define HEADER_SIZE 40
#define FLAGS_AT 12
#define ORDER_CRC_AT 32
#define HEADER_CRC_AT 36

static const char text[] = "yabbadabbadoo";

static int visit(const struct tries_substring *found, void *context)
{
	assert(!found->text && found->offset < strlen(text));
	return 0;
}

static void ask(const struct tries_text *index)
{
	struct tries_substring found;
	size_t i;

	for (i = 0; i < strlen(text); i += 3) {
		tries_text_locate(index, text + i, strlen(text + i) / 2, visit,
				  NULL);
		tries_text_containing(index, text + i, strlen(text + i), visit,
				      NULL);
		tries_text_repeat(index, 1 + i, &found);
		tries_text_frequent(index, 1 + i, &found);
	}
	tries_text_common(index, &found);
	tries_text_identifiers(index, visit, NULL);
	tries_text_suffixes(index, visit, NULL);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const char *options[4] = {};
	u8 *file = memcpy(malloc(size + 1), data, size);
	struct tries_text_setup setup = { options };
	struct tries_text *index;

	if (size >= HEADER_SIZE) {
		options[0] = file[FLAGS_AT] & 1 ? "words=yes" : "words=no";
		options[1] = file[FLAGS_AT] & 2 ? "ignore-case=yes" :
						  "ignore-case=no";
		/* The file does not say this, so a byte that is replaced does. */
		options[2] = file[ORDER_CRC_AT] == 1 ? "both-strands=yes" : NULL;
		memcpy(file + ORDER_CRC_AT,
		       &(u32){ htole32(crc32_z(0, file + HEADER_SIZE,
					       size - HEADER_SIZE)) },
		       sizeof(u32));
		memcpy(file + HEADER_CRC_AT,
		       &(u32){ htole32(crc32_z(0, file, HEADER_CRC_AT)) },
		       sizeof(u32));
	}
	if (!tries_text_map(&index, as_file(file, size),
			    &(struct tries_span){ text, strlen(text) }, 1,
			    &setup, NULL))
		ask(index);
	tries_text_free(index);
	free(file);
	return 0;
}
