/* SPDX-License-Identifier: GPL-2.0 */
/* Tells a text that was cut in mid-line from one that only lacks its last line end. */
#ifndef _STRIDEFIB_CUT_H
#define _STRIDEFIB_CUT_H

#include "reader.h"

#define CUT_HINT "the last line has no line end, so the file may be cut off"
#define CUT_REMEDY "; if it is whole, end the line" PARTIAL_HINT

const char *cut_last_word(const char *line);
int cut_check(const struct reader *reader, const char *word, struct error *error);

#endif
