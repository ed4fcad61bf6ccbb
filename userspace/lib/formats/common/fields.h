/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of a route, as a row of columns or a JSON object names them. */
#ifndef _STRIDEFIB_FIELDS_H
#define _STRIDEFIB_FIELDS_H

#include "reader.h"

/* What a cell holds in place of nothing. */
#define EMPTY_CELLS "- * 0.0.0.0 :: [::] on-link null"
/* And a gateway's, if the route is on the link. */
#define NO_GATEWAY EMPTY_CELLS " onlink direct connected attached"

enum field {
	FIELD_UNKNOWN,
	FIELD_PREFIX,
	FIELD_NETMASK,
	FIELD_FIRST, /* of a range of addresses */
	FIELD_LAST,
	FIELD_TYPE,
	FIELD_FLAGS,
	FIELD_STATUS,
	FIELD_GATEWAY,
	FIELD_DEVICE,
	FIELD_METRIC,
	FIELD_MTU,
	FIELD_TABLE,
	FIELD_TOS,
	FIELD_REMARK, /* any text */
	FIELD_FIGURE, /* a number that is no prefix length */
	FIELD_ORIGIN, /* likewise, and an AS */
	FIELD_SOURCE, /* the router's own address */
	FIELD_PEER, /* whom the route came from */
	FIELDS
};

/* field_names.c */
enum field field_named(const char *first, const char *second, bool *is_vague);

/* field_flags.c */
int fields_apply_flags(const struct read_options *options, char **value,
		       char **extra, enum table_note *passed,
		       struct error *error);

/* fields.c */
int fields_take(struct reader *reader, char **value, u32 line,
		struct error *error);
int fields_spell_prefix(char *text, size_t size, const char *address,
			const char *mask, struct error *error);
int fields_check_device(const char *device, struct error *error);

static inline bool cell_is(const char *cell, const char *list)
{
	return cell && word_is_among(cell, list);
}

#endif
