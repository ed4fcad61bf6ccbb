// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "array.h"
#include "texts.h"

#define READ_SIZE (1 << 16)

static int begin_text(struct texts *texts, const char *name, size_t size,
		      struct error *error)
{
	if (!grow_array(&texts->span, texts->count, sizeof(*texts->span)) ||
	    !grow_array(&texts->name, texts->count, sizeof(*texts->name)))
		return fail_memory(error);
	texts->span[texts->count] = (struct tries_span){};
	texts->name[texts->count] = strndup(name, size);
	return texts->name[texts->count++] ? 0 : fail_memory(error);
}

/* To the last text. Without @bytes, only make room. */
static int extend(struct texts *texts, const void *bytes, u64 size,
		  struct error *error)
{
	if (texts->bytes.size + size > TRIES_TEXT_MAX)
		return fail(error, "an index holds less than 2 GiB of text");
	texts->span[texts->count - 1].size += bytes ? size : 0;
	return buffer_add(&texts->bytes, bytes, size, error);
}

/* As it is: a text may be any bytes, so nothing is decoded or unpacked. */
int texts_add_file(struct texts *texts, const char *path, struct error *error)
{
	int fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) :
				     dup(STDIN_FILENO);
	const char *name = source_name(path);
	char part[READ_SIZE];
	struct stat file;
	ssize_t got = 0;
	int err;

	if (fd < 0 || fstat(fd, &file))
		err = fail(error, "%m");
	else
		err = begin_text(texts, name, strlen(name), error) ?:
			      extend(texts, NULL,
				     S_ISREG(file.st_mode) ? file.st_size : 0,
				     error);
	while (!err && (got = read(fd, part, sizeof(part))) > 0)
		err = extend(texts, part, got, error);
	if (got < 0)
		err = fail(error, "%m");
	if (fd >= 0)
		close(fd);
	return err ? fail(error, "%s: %s", name, error->text) : 0;
}

static int take_fasta_line(struct texts *texts, size_t before,
			   struct buffer *line, struct error *error)
{
	char *text = line->bytes + strspn(line->bytes, " \t"), *to = text, *from;

	if (strlen(line->bytes) < line->size)
		return fail(error, "this is not a text file");
	if (!*text || *text == ';' || *text == '#')
		return 0;
	if (*text == '>') {
		text += 1 + strspn(text + 1, " \t");
		return begin_text(texts, text, strcspn(text, " \t"), error);
	}
	if (texts->count == before)
		return fail(error, "FASTA begins with '>' and a name");
	for (from = text; *from; from++)
		if (!isspace((u8)*from))
			*to++ = *from;
	return extend(texts, text, to - text, error);
}

/* Each record is a text, so that nothing is found across two. */
int texts_add_fasta(struct texts *texts, const char *path, struct error *error)
{
	struct lines *lines = lines_open(path, error);
	size_t before = texts->count;
	int found;

	if (!lines)
		return -1;
	do {
		found = lines_next(lines, error);
		if (found > 0 &&
		    take_fasta_line(texts, before, &lines->line, error))
			found = fail_at(error, source_name(path),
					lines->file.number);
	} while (found > 0);
	lines_close(lines);
	if (!found && texts->count == before)
		return fail(error, "%s: there is no sequence in it",
			    source_name(path));
	return found;
}

/* The bytes have stopped moving. */
void texts_finish(struct texts *texts)
{
	const char *next = texts->bytes.bytes ?: "";
	size_t i;

	for (i = 0; i < texts->count; next += texts->span[i++].size)
		texts->span[i].bytes = next;
}

void texts_free(struct texts *texts)
{
	while (texts->count)
		free(texts->name[--texts->count]);
	free(texts->name);
	free(texts->span);
	free(texts->bytes.bytes);
}
