// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>

#include "array.h"
#include "texts.h"

#define READ_SIZE (1 << 16)

int texts_begin(struct texts *texts, const char *name, size_t size,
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
int texts_extend(struct texts *texts, const void *bytes, u64 size,
		 struct error *error)
{
	if (texts->bytes.size + size > TRIES_TEXT_MAX)
		return fail(error, "an index holds less than 2 GiB of text");
	texts->span[texts->count - 1].size += bytes ? size : 0;
	return buffer_add(&texts->bytes, bytes, size, error);
}

/* A line that begins with '>', and then one of letters alone. @head is changed. */
static bool begins_as_fasta(char *head)
{
	static const char mark[] = "\xef\xbb\xbf";
	bool has_name = false;
	char *line;

	if (!strncmp(head, mark, strlen(mark)))
		head += strlen(mark);
	while ((line = strsep(&head, "\r\n"))) {
		line += strspn(line, " \t");
		has_name |= *line == '>';
		if (!*line || strchr(">;#", *line))
			continue;
		while (isalpha((u8)*line) || *line == '*' || *line == '-')
			line++;
		return has_name && !line[strspn(line, " \t")];
	}
	return false;
}

/* @bytes have been read from @path, and not as FASTA. */
void fasta_warn(const char *path, const char *bytes, size_t size)
{
	char head[FASTA_HEAD_SIZE + 1] = "";

	if (size)
		memcpy(head, bytes, min_t(size_t, size, FASTA_HEAD_SIZE));
	if (begins_as_fasta(head))
		fprintf(stderr,
			"tries: warning: %s looks like FASTA, but is taken as it stands; give --fasta to take only its sequences\n",
			source_name(path));
}

static int add_source(struct texts *texts, struct source *source,
		      struct error *error)
{
	size_t size;

	texts->is_decoded |= source->is_decoded;
	if (texts_extend(texts, NULL, source->size, error))
		return -1;
	for (; (size = source_peek(source, 1)); source->next += size)
		if (texts_extend(texts, source->next, size, error))
			return -1;
	return 0;
}

int texts_add_file(struct texts *texts, const char *path, struct error *error)
{
	struct source *source = source_open(path, error);
	const char *name = source_name(path);
	size_t before = texts->bytes.size;
	int err;

	if (!source)
		return -1;
	err = texts_begin(texts, name, strlen(name), error) ?:
		      add_source(texts, source, error);
	if (source->problem)
		err = fail(error, "%s", source->problem);
	source_close(source);
	if (err)
		return fail(error, "%s: %s", name, error->text);
	fasta_warn(path, texts->bytes.bytes + before, texts->bytes.size - before);
	return 0;
}

/* With nothing unpacked or decoded. */
int texts_add_bytes(struct texts *texts, const char *path, struct error *error)
{
	FILE *in = fopen(path, "re");
	char part[READ_SIZE];
	size_t size;
	int err;

	if (!in)
		return fail(error, "%s: %m", path);
	err = texts_begin(texts, path, strlen(path), error);
	while (!err && (size = fread(part, 1, sizeof(part), in)))
		err = texts_extend(texts, part, size, error);
	fclose(in);
	return err;
}

/* A name begins a text. Returns 1 for a part of a @sequence, which stays in @line; 0; or -1. */
int fasta_take_line(struct texts *texts, struct buffer *line,
		    struct tries_span *sequence, struct error *error)
{
	char *text = line->bytes + strspn(line->bytes, " \t"), *to = text, *from;

	if (strlen(line->bytes) < line->size)
		return fail(error, NOT_TEXT);
	if (!*text || *text == ';' || *text == '#')
		return 0;
	if (*text == '>') {
		text += 1 + strspn(text + 1, " \t");
		return texts_begin(texts, text, strcspn(text, " \t"), error);
	}
	for (from = text; *from; from++)
		if (!isspace((u8)*from))
			*to++ = *from;
	*sequence = (struct tries_span){ text, to - text };
	return to > text;
}

static int add_fasta_line(struct texts *texts, size_t before,
			  struct buffer *line, struct error *error)
{
	struct tries_span sequence;
	int found = fasta_take_line(texts, line, &sequence, error);

	if (found <= 0)
		return found;
	if (texts->count == before)
		return fail(error, "FASTA begins with '>' and a name");
	return texts_extend(texts, sequence.bytes, sequence.size, error);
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
		    add_fasta_line(texts, before, &lines->line, error))
			found = fail_at(error, source_name(path), lines->number);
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
