/* SPDX-License-Identifier: GPL-2.0 */
/* The texts of "tries text". */
#ifndef _TRIES_TEXTS_H
#define _TRIES_TEXTS_H

#include "harness.h"

/* So much of a file shows whether it is FASTA. */
#define FASTA_HEAD_SIZE 16384

/* A span and a name for each file or, in FASTA, for each record. All zero is none. */
struct texts {
	struct buffer bytes;
	struct tries_span *span;
	char **name;
	size_t count;
	bool is_decoded;
};

int texts_begin(struct texts *texts, const char *name, size_t size,
		struct error *error);
int texts_extend(struct texts *texts, const void *bytes, u64 size,
		 struct error *error);
int fasta_take_line(struct texts *texts, struct buffer *line,
		    struct tries_span *sequence, struct error *error);
void fasta_warn(const char *path, const char *bytes, size_t size);
int texts_add_file(struct texts *texts, const char *path, struct error *error);
int texts_add_bytes(struct texts *texts, const char *path, struct error *error);
int texts_add_fasta(struct texts *texts, const char *path, struct error *error);
void texts_finish(struct texts *texts);
void texts_free(struct texts *texts);

#endif
