/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_PLAIN_ROW_H
#define _STRIDEFIB_PLAIN_ROW_H

#include "fields.h"
#include "row.h"

/* What a bare number after the address means. The first row that has one settles it. */
enum numbers {
	NUMBERS_UNSEEN,
	NUMBERS_ARE_LENGTHS,
	NUMBERS_ARE_ORIGINS,
};

int plain_row_take(struct reader *reader, enum numbers *numbers,
		   struct row *row, u32 line, struct error *error);

#endif
