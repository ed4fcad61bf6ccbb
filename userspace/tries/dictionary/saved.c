// SPDX-License-Identifier: GPL-2.0
/* A dictionary's keys and values in a file. docs/tries.md has the layout. */

#include <endian.h>
#include <inttypes.h>
#include <stdlib.h>
#include <zlib.h>

#include "dictionary.h"
#include "saved.h"

#define VERSION 1
#define DAMAGED "the saved dictionary is damaged or cut off"
#define INTEGER_MAX sizeof("-9223372036854775808")

/* Numbers are little-endian. The file ends with a checksum of all before it. */
struct header {
	char magic[SAVED_MAGIC_SIZE];
	u32 version, count;
};

/* The key and the value follow, each with a zero byte after it. */
struct record {
	u32 key_size, value_size;
};

struct writer {
	FILE *out;
	u32 crc;
	tries_encode_fn encode;
	void *context;
};

static void put(struct writer *writer, const void *bytes, size_t size)
{
	if (!size)
		return;
	writer->crc = crc32_z(writer->crc, bytes, size);
	fwrite(bytes, 1, size, writer->out);
}

static int put_entry(const struct tries_entry *entry, void *context)
{
	struct writer *writer = context;
	char digits[INTEGER_MAX];
	struct tries_span value = { digits };
	struct record record;
	int err = 0;

	if (writer->encode)
		err = writer->encode(entry->value, &value, writer->context);
	else
		value.size = sprintf(digits, "%" PRIdPTR, (intptr_t)entry->value);
	if (err || value.size != (u32)value.size)
		return err ?: -E2BIG;
	record = (struct record){ htole32(entry->size), htole32(value.size) };
	put(writer, &record, sizeof(record));
	put(writer, entry->key, entry->size);
	put(writer, "", 1);
	put(writer, value.bytes, value.size);
	put(writer, "", 1);
	return ferror(writer->out) ? -EIO : 0;
}

/**
 * tries_save() - write all keys and values, for tries_load() into any structure
 * @tries: the dictionary
 * @out: where. To replace a file atomically, write another and rename(2) it
 * @encode: gives a value's bytes, which must last until it is called again. If it
 *	is NULL, values are integers, as for tries_weigh(), and are saved in decimal
 * @context: for @encode
 *
 * Return: 0, what @encode stopped with, -EIO, -ENOMEM, or -E2BIG for a value of 4 GiB.
 */
int tries_save(const struct tries *tries, FILE *out, tries_encode_fn encode,
	       void *context)
{
	struct header header = { SAVED_MAGIC, htole32(VERSION),
				 htole32(tries->count) };
	struct writer writer = { out, 0, encode, context };
	int err;

	put(&writer, &header, sizeof(header));
	err = tries_scan(tries, put_entry, &writer);
	if (err)
		return err;
	put(&writer, &(u32){ htole32(writer.crc) }, sizeof(u32));
	return fflush(out) || ferror(out) ? -EIO : 0;
}

static u32 number_at(const u8 *bytes)
{
	u32 number;

	memcpy(&number, bytes, sizeof(number));
	return le32toh(number);
}

/* What is left of the records. */
struct reader {
	const u8 *next, *end;
};

static bool take_string(struct reader *reader, u32 size, struct tries_span *string)
{
	if (size >= (size_t)(reader->end - reader->next) || reader->next[size])
		return false;
	*string = (struct tries_span){ reader->next, size };
	reader->next += size + 1;
	return true;
}

static bool take_record(struct reader *reader, struct tries_span *key,
			struct tries_span *value)
{
	struct record record;

	if ((size_t)(reader->end - reader->next) < sizeof(record))
		return false;
	memcpy(&record, reader->next, sizeof(record));
	reader->next += sizeof(record);
	return take_string(reader, le32toh(record.key_size), key) &&
	       take_string(reader, le32toh(record.value_size), value);
}

/* All of it, before anything is taken from it. Finds the records, and their *@count. */
static int check(const u8 *bytes, size_t size, struct reader *records,
		 u32 *count, const char **why)
{
	struct tries_span key, value;
	struct reader reader;
	u32 version, i;

	if (!saved_may_begin(bytes, size))
		return refuse(-EBADMSG, "this is no saved dictionary", why);
	if (size < sizeof(struct header) + sizeof(u32) ||
	    memcmp(bytes, SAVED_MAGIC, SAVED_MAGIC_SIZE))
		return refuse(-EBADMSG, DAMAGED, why);
	version = number_at(bytes + offsetof(struct header, version));
	if (version > VERSION)
		return refuse(-EPROTONOSUPPORT,
			      "the saved dictionary is of a newer version, or damaged",
			      why);
	*count = number_at(bytes + offsetof(struct header, count));
	reader = (struct reader){ bytes + sizeof(struct header),
				  bytes + size - sizeof(u32) };
	*records = reader;
	if (!version ||
	    number_at(reader.end) != crc32_z(0, bytes, reader.end - bytes))
		return refuse(-EBADMSG, DAMAGED, why);
	for (i = 0; i < *count; i++)
		if (!take_record(&reader, &key, &value))
			return refuse(-EBADMSG, DAMAGED, why);
	return reader.next == reader.end ? 0 : refuse(-EBADMSG, DAMAGED, why);
}

/* No value at all is 0. @why is the context. */
static int decode_integer(const struct tries_span *bytes, void **value, void *why)
{
	intmax_t number;
	char *end;

	errno = 0;
	number = strtoimax(bytes->bytes, &end, 10);
	*value = (void *)(intptr_t)number;
	if (errno || end != (char *)bytes->bytes + bytes->size ||
	    number != (intptr_t)number)
		return refuse(-EDOM,
			      "a saved value is no integer that fits a pointer",
			      why);
	return 0;
}

/**
 * tries_load() - insert all that tries_save() wrote, or none of it
 * @tries: the dictionary; saved values replace its own
 * @bytes: the whole file, which must last only if keys are borrowed or values point into it
 * @size: how many
 * @decode: makes a value from its bytes, which a zero byte follows; or NULL for
 *	integers. What it has made is the caller's to free after a failure
 * @context: for @decode
 * @why: gets a lasting text for a fault of the file, unless it is NULL
 *
 * Return: as tries_insert_all(), what @decode stopped with, -EBADMSG for damage,
 * -EPROTONOSUPPORT for a newer file, or -EDOM for a value that is no integer.
 */
int tries_load(struct tries *tries, const void *bytes, size_t size,
	       tries_decode_fn decode, void *context, const char **why)
{
	struct heap heap = { tries->heap.allocator };
	struct tries_span key = {}, value = {};
	struct tries_entry *entry;
	struct reader reader;
	u32 count, i;
	int err = check(bytes, size, &reader, &count, why);

	if (err)
		return err;
	if (__builtin_mul_overflow(count, sizeof(*entry), &size))
		return -ENOMEM;
	entry = heap_take(&heap, size);
	if (!entry)
		return -ENOMEM;
	for (i = 0; !err && i < count; i++) {
		take_record(&reader, &key, &value);
		entry[i] = (struct tries_entry){ key.bytes, key.size };
		err = decode ? decode(&value, &entry[i].value, context) :
			       decode_integer(&value, &entry[i].value, why);
	}
	err = err ?: dictionary_insert_balanced(tries, entry, count);
	heap_give(&heap, entry, size);
	return err;
}
