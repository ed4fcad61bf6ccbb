/* SPDX-License-Identifier: GPL-2.0 */
/* What the readers of BIRD's and FRR's listings share. */
#ifndef _STRIDEFIB_DAEMON_H
#define _STRIDEFIB_DAEMON_H

#include "reader.h"

#define DAEMON_TABLE_MAX 64

struct daemon_path {
	const char *gateway, *device, *weight;
	bool onlink, dead, encapsulates;
};

/**
 * struct daemon_route - a route whose paths may still be to come
 * @reader: where it goes
 * @daemon: whose listing is being read
 * @line: where it begins, or 0 if there is none
 * @is_selected: the daemon has chosen it for its prefix
 * @type: if it refuses packets or is local, or NULL
 * @prefix: stays for the next route, which may be for the same
 * @mtu: or empty
 * @table: the one that is being listed
 * @table_of: for each family, the one that its routes are from
 * @length: of @paths
 * @paths: as ip(8) spells them
 */
struct daemon_route {
	struct reader *reader;
	enum {
		NO_DAEMON,
		BIRD,
		FRR
	} daemon;
	u32 line;
	bool is_selected;
	const char *type;
	char prefix[3 * PREFIX_TEXT_SIZE], mtu[16];
	char table[DAEMON_TABLE_MAX], table_of[TABLE_PARTS][DAEMON_TABLE_MAX];
	size_t length;
	char paths[TEXTFILE_LINE_MAX];
};

int daemon_route_begin(struct daemon_route *route, const char *prefix,
		       const char *from, u32 line, struct error *error);
int daemon_route_add(struct daemon_route *route, const struct daemon_path *path,
		     struct error *error);
int daemon_route_end(struct daemon_route *route, struct error *error);
int daemon_begin_table(struct daemon_route *route, const char *name,
		       struct error *error);

#endif
