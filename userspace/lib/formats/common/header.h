/* SPDX-License-Identifier: GPL-2.0 */
/* What a file's columns mean, by its header or by --columns, and the rows under that. */
#ifndef _STRIDEFIB_HEADER_H
#define _STRIDEFIB_HEADER_H

#include "fields.h"
#include "row.h"

/**
 * struct column - one of them
 * @field: what it holds
 * @is_open: its name leaves that to its first value
 * @offset: where its heading begins in the line
 * @name: that heading
 */
struct column {
	enum field field;
	bool is_open;
	size_t offset;
	char name[41];
};

/* Without a header, @count is 0. With --columns, @separator is 0 until the first row. */
struct header {
	int count;
	char separator;
	struct column column[CELLS_MAX];
};

int header_from_names(struct header *header, const char *names,
		      struct error *error);
bool header_parse(struct header *header, struct row *row, const char *text,
		  char separator, bool needs_nexthop);
int header_find(const struct header *header, enum field field);
void header_disarm_hashes(const struct header *header, char *text);
int header_take_row(struct reader *reader, struct header *header, struct row *row,
		    const char *text, u32 line, struct error *error);

#endif
