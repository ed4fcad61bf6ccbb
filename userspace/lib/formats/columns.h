/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_COLUMNS_H
#define _STRIDEFIB_COLUMNS_H

#include "header.h"

enum line_kind {
	LINE_BAD = -1,
	LINE_COMMENT,
	LINE_RULE, /* or an empty row */
	LINE_HEADER,
	LINE_ROUTE,
	LINE_OTHER, /* it is a title, or else @error says what is wrong with it */
};

enum line_kind columns_take(struct reader *reader, struct header *header,
			    const char *text, u32 line, struct error *error);

#endif
