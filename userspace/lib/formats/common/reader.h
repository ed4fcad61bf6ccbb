/* SPDX-License-Identifier: GPL-2.0 */
/* What the readers of the several formats share. */
#ifndef _STRIDEFIB_READER_H
#define _STRIDEFIB_READER_H

#include "array.h"
#include "changes.h"
#include "read_options.h"
#include "textfile.h"
#include "words.h"

#define PARTIAL_HINT ", or take what is there with --partial"
#define SKIP_BAD_HINT "; --skip-bad passes over such records"
#define COLUMNS_HINT "; say what each column is with --columns"
#define JQ_HINT "; if the routes are somewhere inside, take them out with jq"
#define NUMERIC_HINT "; list the routes without ip's -N"
#define VIA_HINT \
	"; for a list of prefixes, give --via GATEWAY or --via blackhole"

/* What a file says of a route. */
enum verb {
	VERB_LIST, /* it is there */
	VERB_ADD,
	VERB_APPEND,
	VERB_PREPEND,
	VERB_REPLACE, /* in place of the first of its metric */
	VERB_DELETE, /* the best of those that match what is given */
	VERB_ANNOUNCE, /* in place of the same session's and path's */
	VERB_WITHDRAW,
};

/**
 * struct offer - a route, as one of perhaps several for its prefix
 * @verb: what to do with it
 * @route: its next hop may be blank to delete or withdraw
 * @rank: the metric, or the length of the AS path; the lowest wins
 * @ranked: a delete gave the metric
 * @session: in MRT, the index of the BGP session
 * @tag: in MRT the path's identifier, and else the line
 */
struct offer {
	enum verb verb;
	struct route route;
	u32 rank;
	bool ranked;
	u32 session, tag;
};

struct candidate;

/**
 * struct reader - the state of reading a file into a table
 * @table: the result. Meanwhile its tries lead to candidates, not to next hops
 * @options: the caller's
 * @source: the file
 * @changes: where a batch's lines go, or NULL
 * @candidate: lists of the routes for a prefix, the newest first; 0 is unused
 * @candidates: how many
 * @unused: a list of those
 * @session_is_down: for each session, in MRT
 * @kernel_table: that the routes so far are in, or empty
 * @listed_table: of a route that names none, going by the command above it; or empty
 * @listed_family: likewise of 'default', or AF_UNSPEC
 * @bare_default: the line of the last route, if that was a 'default' of no known family
 * @origin: of the row that is being taken, or 0
 * @last: the route that was offered last
 * @has_route: the file has a route, or a command for one, of either family
 */
struct reader {
	struct table *table;
	const struct read_options *options;
	struct source *source;
	struct changes *changes;
	struct candidate *candidate;
	u32 candidates, unused;
	bool *session_is_down;
	char kernel_table[64], listed_table[64];
	int listed_family;
	u32 bare_default, origin;
	struct route last;
	bool has_route;
};

/* choose.c */
int reader_offer(struct reader *reader, const struct offer *offer,
		 struct error *error);
int reader_settle(struct reader *reader, struct error *error);

/* origin.c */
u32 origin_parse(const char *text);

/* reader.c */
int reader_cut_off(struct reader *reader, u64 where, struct error *error);
int reader_refuse_table(const char *table, const char *above, struct error *error);
int reader_refuse_peer(const struct reader *reader, struct error *error);

/* route_line.c */
int reader_offer_words(struct reader *reader, struct offer *offer, char **word,
		       int count, int family, struct error *error);

/* A route that the file lists, as opposed to a command. */
static inline int reader_list_words(struct reader *reader, char **word,
				    int count, u32 line, struct error *error)
{
	return reader_offer_words(reader,
				  &(struct offer){ VERB_LIST, .tag = line },
				  word, count,
				  reader->listed_family ?: reader->options->family,
				  error);
}

#endif
