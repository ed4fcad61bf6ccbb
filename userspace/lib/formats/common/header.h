/* SPDX-License-Identifier: GPL-2.0 */
/* The line that names a file's columns, and the rows under it. */
#ifndef _STRIDEFIB_HEADER_H
#define _STRIDEFIB_HEADER_H

#include "fields.h"
#include "row.h"

/* @offset: where its heading begins in the line. */
struct column {
	enum field field;
	bool may_be_device;
	size_t offset;
	char name[41];
};

/* Without a header, @count is 0. */
struct header {
	int count;
	char separator;
	struct column column[CELLS_MAX];
};

bool header_parse(struct header *header, struct row *row, const char *text,
		  char separator, bool needs_nexthop);
void header_disarm_hashes(const struct header *header, char *text);
int header_take_row(struct reader *reader, const struct header *header,
		    struct row *row, const char *text, u32 line,
		    struct error *error);

#endif
