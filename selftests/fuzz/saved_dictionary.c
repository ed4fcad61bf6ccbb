// SPDX-License-Identifier: GPL-2.0
/* A saved dictionary, with a checksum that is made to fit. What opens must save and open again. */

#include <tries.h>
#include <zlib.h>

#include "input.h"

static int decode(const struct tries_span *bytes, void **value, void *context)
{
	assert(!((const char *)bytes->bytes)[bytes->size]);
	*value = (void *)(uintptr_t)crc32_z(0, bytes->bytes, bytes->size);
	return 0;
}

static int look_up(const struct tries_entry *entry, void *other)
{
	void *value;

	assert(tries_find(other, entry->key, entry->size, &value));
	assert(value == entry->value);
	return 0;
}

static void save_and_compare(const struct tries *tries)
{
	struct tries *copy;
	size_t size;
	char *bytes;
	FILE *out = open_memstream(&bytes, &size);

	assert(!tries_save(tries, out, NULL, NULL));
	fclose(out);
	assert(!tries_new(&copy, "patricia", NULL, NULL, NULL));
	assert(!tries_load(copy, bytes, size, NULL, NULL, NULL));
	assert(tries_count(copy) == tries_count(tries));
	assert(!tries_scan(tries, look_up, copy));
	tries_free(copy);
	free(bytes);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	u32 crc = htole32(crc32_z(0, data, size));
	u8 *file = malloc(size + sizeof(crc));
	struct tries *tries;
	int as_integers;

	memcpy(mempcpy(file, data, size), &crc, sizeof(crc));
	for (as_integers = 0; as_integers < 2; as_integers++) {
		const char *why = NULL;

		assert(!tries_new(&tries, "burst-trie", NULL, NULL, NULL));
		if (tries_load(tries, file, size + sizeof(crc),
			       as_integers ? NULL : decode, NULL, &why))
			assert(why && !tries_count(tries));
		else
			save_and_compare(tries);
		tries_free(tries);
	}
	free(file);
	return 0;
}
