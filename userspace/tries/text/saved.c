// SPDX-License-Identifier: GPL-2.0
/* A suffix array in a file, which is mapped and not read. docs/tries.md has the layout. */

#include <endian.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "text.h"

#define MAGIC "\x89SUFA\r\n\x1a"
#define ONLY_WORDS 0x1
#define IGNORES_CASE 0x2
#define VERSION 2
#define DAMAGED "the saved index is damaged; build it again"
#define CHUNK 1024

/* Its numbers are little-endian, as are the positions after it. */
struct header {
	char magic[8];
	u32 version, flags;
	u32 texts, size, suffixes;
	u32 text_crc, order_crc, header_crc;
};

static u32 crc_of_numbers(u32 crc, const u32 *number, size_t count, FILE *out)
{
	u32 chunk[CHUNK];
	size_t part, i;

	for (; count; count -= part) {
		part = min(count, ARRAY_SIZE(chunk));
		for (i = 0; i < part; i++)
			chunk[i] = htole32(*number++);
		crc = crc32_z(crc, (const u8 *)chunk, part * sizeof(*chunk));
		if (out)
			fwrite(chunk, sizeof(*chunk), part, out);
	}
	return crc;
}

static u32 crc_of_texts(const struct tries_text *index)
{
	return crc_of_numbers(crc32_z(0, index->bytes, index->size),
			      index->start, index->texts, NULL);
}

static u32 crc_of_header(const struct header *header)
{
	return crc32_z(0, (const u8 *)header, offsetof(struct header, header_crc));
}

static u32 flags_of(const struct tries_text *index)
{
	return index->words * ONLY_WORDS | index->ignores_case * IGNORES_CASE;
}

/**
 * tries_text_save() - write a suffix array, without its texts
 * @index: a suffix array or tree
 * @out: where
 *
 * Return: 0, -EIO, or -EOPNOTSUPP for another index.
 */
int tries_text_save(const struct tries_text *index, FILE *out)
{
	struct header header = { MAGIC,
				 htole32(VERSION),
				 htole32(flags_of(index)),
				 htole32(index->texts),
				 htole32(index->size),
				 htole32(index->suffixes) };

	if (!index->order)
		return -EOPNOTSUPP;
	header.text_crc = htole32(crc_of_texts(index));
	header.order_crc = htole32(
		crc_of_numbers(0, index->order, index->suffixes, NULL));
	header.header_crc = htole32(crc_of_header(&header));
	fwrite(&header, sizeof(header), 1, out);
	crc_of_numbers(0, index->order, index->suffixes, out);
	return fflush(out) || ferror(out) ? -EIO : 0;
}

static int check_header(const struct tries_text *index, const char **why)
{
	const struct header *header = index->block;

	if (memcmp(header->magic, MAGIC, sizeof(header->magic)))
		return refuse(-EBADMSG,
			      "this is no saved index, or it is damaged", why);
	if (le32toh(header->version) > VERSION)
		return refuse(-EPROTONOSUPPORT,
			      "the saved index is of a newer version, or damaged",
			      why);
	if (le32toh(header->header_crc) != crc_of_header(header) ||
	    index->block_size != sizeof(*header) + (u64)le32toh(header->suffixes) *
							   sizeof(u32))
		return refuse(-EBADMSG, DAMAGED, why);
	/* Before the text, whose checksum is of its lower case if case is ignored. */
	if ((le32toh(header->flags) ^ flags_of(index)) & IGNORES_CASE)
		return refuse(-ESTALE,
			      index->ignores_case ?
				      "the saved index was built without ignore-case" :
				      "the saved index was built with ignore-case, and needs it again",
			      why);
	if (le32toh(header->texts) != index->texts ||
	    le32toh(header->size) != index->size ||
	    le32toh(header->text_crc) != crc_of_texts(index))
		return refuse(-ESTALE,
			      "the text is not the one that was indexed; build the index again",
			      why);
	if (le32toh(header->flags) != flags_of(index))
		return refuse(-ESTALE,
			      index->words ?
				      "the saved index is of all suffixes, not of words" :
				      "the saved index is of words only",
			      why);
	return le32toh(header->suffixes) == index->suffixes ?
		       0 :
		       refuse(-EBADMSG, DAMAGED, why);
}

/* The mapping is private, so a big-endian machine can turn it round. */
static int check_order(struct tries_text *index, const char **why)
{
	const struct header *header = index->block;
	u32 *order = (u32 *)(header + 1), most = 0, i;

	if (le32toh(header->order_crc) !=
	    crc32_z(0, (const u8 *)order, index->suffixes * sizeof(*order)))
		return refuse(-EBADMSG, DAMAGED, why);
	for (i = 0; i < index->suffixes; i++) {
		if (BYTE_ORDER != LITTLE_ENDIAN)
			order[i] = le32toh(order[i]);
		most = max(most, order[i] + 1 ?: U32_MAX);
	}
	index->order = order;
	return most <= index->size ? 0 : refuse(-EBADMSG, DAMAGED, why);
}

static int map(struct tries_text *index, int fd, const char **why)
{
	int writing = BYTE_ORDER == LITTLE_ENDIAN ? 0 : PROT_WRITE;
	struct stat file;
	void *block;

	if (fstat(fd, &file))
		return -errno;
	if (!S_ISREG(file.st_mode) || file.st_size < (off_t)sizeof(struct header))
		return refuse(-EBADMSG,
			      "this is no saved index, or it is damaged", why);
	block = mmap(NULL, file.st_size, PROT_READ | writing, MAP_PRIVATE, fd, 0);
	if (block == MAP_FAILED)
		return -errno;
	index->block = block;
	index->block_size = file.st_size;
	index->is_mapped = true;
	return check_header(index, why)	       ?:
		       check_order(index, why) ?:
						 array_sample(index);
}

/**
 * tries_text_map() - open a saved suffix array
 * @index: the result
 * @path: the file, which must not be written to while it is open
 * @text: as when it was built
 * @texts: how many
 * @setup: likewise, or NULL; but any saved index serves both-strands=yes
 * @why: gets a lasting text for a failure that is not the system's, unless it is NULL
 *
 * Return: 0, -EBADMSG for damage, -ESTALE for another text, -EPROTONOSUPPORT for
 * a newer file, or an error of tries_text_new() or of open(2).
 */
int tries_text_map(struct tries_text **index, const char *path,
		   const struct tries_span *text, size_t texts,
		   const struct tries_text_setup *setup, const char **why)
{
	int err = text_begin(index, &suffix_array_ops, text, texts, setup, why),
	    fd;

	if (!err) {
		(*index)->setup = NULL;
		fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
		err = fd < 0 ? -errno : map(*index, fd, why);
		if (fd >= 0)
			close(fd);
	}
	if (err) {
		tries_text_free(*index);
		*index = NULL;
	}
	return err;
}
