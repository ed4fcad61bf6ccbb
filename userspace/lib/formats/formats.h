/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The entry points of the readers. read.c chooses among the formats of whole
 * files, and text.c among those of lines. Each ends in reader_offer().
 */
#ifndef _STRIDEFIB_FORMATS_H
#define _STRIDEFIB_FORMATS_H

#include "common/daemon.h"
#include "common/header.h"
#include "common/peers.h"
#include "common/plain_row.h"

/* mrt.c */
bool is_mrt(const u8 *start, size_t size);
int read_mrt(struct reader *reader, struct error *error);

/* table_file_read.c */
bool is_table_file(const u8 *start, size_t size);
int read_table_file(struct reader *reader, struct error *error);

/* text.c, for a file of no other format */
int read_text(struct reader *reader, struct error *error);

/* iproute.c */
bool iproute_is_line(char *const *word, int count);
enum iproute_command {
	IPROUTE_CHANGE,
	IPROUTE_FLUSH,
	IPROUTE_OTHER_OBJECT
};

int iproute_parse_verb(char ***words, char **end, enum verb *verb, int *family,
		       struct error *error);
bool iproute_is_command(char *const *word, int count);
int iproute_take(struct reader *reader, char **word, int count, u32 line,
		 struct error *error);

/* bgpdump.c */
bool is_bgpdump_line(const char *text);
int bgpdump_take(struct peers *peers, char *text, u32 line, struct error *error);

/* bird.c and frr.c. These return 1 if the line was theirs, 0 if it was not, or -1. */
int bird_take(struct daemon_route *route, const char *text, u32 line,
	      struct error *error);
int frr_take(struct daemon_route *route, const char *text, u32 line,
	     struct error *error);

/* json.c */
bool json_is_next(struct textfile *file);
int json_take(struct daemon_route *route, struct textfile *file,
	      struct error *error);

/* columns.c */
enum line_kind {
	LINE_BAD = -1,
	LINE_COMMENT,
	LINE_RULE, /* or an empty row */
	LINE_HEADER,
	LINE_ROUTE,
	LINE_OTHER, /* it is a title, or else @error says what is wrong with it */
};

struct columns {
	struct header header;
	enum numbers numbers;
};

enum line_kind columns_take(struct reader *reader, struct columns *columns,
			    const char *text, u32 line, struct error *error);

#endif
