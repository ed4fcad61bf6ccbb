/* SPDX-License-Identifier: GPL-2.0 */
/* Letters without their case, and bases on the other strand. Neither moves an offset. */
#ifndef _TRIES_LETTERS_H
#define _TRIES_LETTERS_H

#include "base.h"

u8 fold_in_utf8(const u8 *bytes, size_t size, size_t at);
u8 complement(u8 base, bool is_rna);
bool is_nucleotide(u8 c);
void reverse_complement(u8 *bytes, size_t size, bool is_rna);
bool is_own_reverse_complement(const u8 *bytes, size_t size, bool is_rna);

/* The byte @at of the same text in lower case. */
static inline u8 folded_byte(const u8 *bytes, size_t size, size_t at)
{
	u8 c = bytes[at];

	if (c >= 0x80)
		return fold_in_utf8(bytes, size, at);
	return c + ((u8)(c - 'A') <= 'Z' - 'A') * ('a' - 'A');
}

#endif
