// SPDX-License-Identifier: GPL-2.0

#include "letters.h"

/*
 * Every @step'th code point from @first to @last folds to the one @shift further
 * on. Saved indexes are sorted by this, so it cannot follow the locale.
 */
static const struct capitals {
	u16 first, last;
	short step, shift;
} capitals[] = {
	/* Latin */
	{ 0xc0, 0xd6, 1, 32 },
	{ 0xd8, 0xde, 1, 32 },
	{ 0x100, 0x12e, 2, 1 },
	{ 0x132, 0x136, 2, 1 },
	{ 0x139, 0x147, 2, 1 },
	{ 0x14a, 0x176, 2, 1 },
	{ 0x178, 0x178, 1, -121 },
	{ 0x179, 0x17d, 2, 1 },
	{ 0x218, 0x21a, 2, 1 },
	/* Greek, with the final sigma */
	{ 0x386, 0x386, 1, 38 },
	{ 0x388, 0x38a, 1, 37 },
	{ 0x38c, 0x38c, 1, 64 },
	{ 0x38e, 0x38f, 1, 63 },
	{ 0x391, 0x3a1, 1, 32 },
	{ 0x3a3, 0x3ab, 1, 32 },
	{ 0x3c2, 0x3c2, 1, 1 },
	/* Cyrillic */
	{ 0x400, 0x40f, 1, 80 },
	{ 0x410, 0x42f, 1, 32 },
	{ 0x460, 0x480, 2, 1 },
	{ 0x48a, 0x4be, 2, 1 },
	{ 0x4c0, 0x4c0, 1, 15 },
	{ 0x4c1, 0x4cd, 2, 1 },
	{ 0x4d0, 0x52e, 2, 1 },
};

static u32 fold_code_point(u32 code)
{
	const struct capitals *range = capitals;

	while (range < capitals + ARRAY_SIZE(capitals) - 1 && code > range->last)
		range++;
	if (code < range->first || code > range->last ||
	    (code - range->first) % range->step)
		return code;
	return code + range->shift;
}

/* A byte that is no part of a letter of two bytes stays as it is. */
u8 fold_in_utf8(const u8 *bytes, size_t size, size_t at)
{
	bool is_second = bytes[at] < 0xc0;
	const u8 *letter;
	u32 code;

	if (is_second ? !at : at + 1 == size)
		return bytes[at];
	letter = bytes + at - is_second;
	if ((letter[0] & 0xe0) != 0xc0 || (letter[1] & 0xc0) != 0x80)
		return bytes[at];
	code = fold_code_point((letter[0] & 0x1f) << 6 | (letter[1] & 0x3f));
	return is_second ? 0x80 | (code & 0x3f) : 0xc0 | code >> 6;
}

/* IUPAC's codes, each with its complement. */
static const char pairs[U8_MAX + 1] = {
	['A'] = 'T', ['T'] = 'A', ['C'] = 'G', ['G'] = 'C',
	['R'] = 'Y', ['Y'] = 'R', ['K'] = 'M', ['M'] = 'K',
	['B'] = 'V', ['V'] = 'B', ['D'] = 'H', ['H'] = 'D',
	['S'] = 'S', ['W'] = 'W', ['N'] = 'N', ['U'] = 'U',
};

#define LOWER_CASE ('a' - 'A')

bool is_nucleotide(u8 c)
{
	return pairs[c & ~LOWER_CASE];
}

/* In RNA, U has T's part and T has U's. */
static u8 swap_t_and_u(u8 c)
{
	return c == 'T' ? 'U' : c == 'U' ? 'T' : c;
}

/* In the same case. Any other byte is its own complement. */
u8 complement(u8 base, bool is_rna)
{
	u8 capital = base & ~LOWER_CASE;

	if (!is_nucleotide(base))
		return base;
	capital = is_rna ? swap_t_and_u(pairs[swap_t_and_u(capital)]) :
			   pairs[capital];
	return capital | (base & LOWER_CASE);
}

void reverse_complement(u8 *bytes, size_t size, bool is_rna)
{
	size_t i;

	for (i = 0; 2 * i < size; i++) {
		u8 first = bytes[i];

		bytes[i] = complement(bytes[size - 1 - i], is_rna);
		bytes[size - 1 - i] = complement(first, is_rna);
	}
}

bool is_own_reverse_complement(const u8 *bytes, size_t size, bool is_rna)
{
	size_t i;

	for (i = 0; 2 * i < size; i++)
		if (bytes[i] != complement(bytes[size - 1 - i], is_rna))
			return false;
	return true;
}
