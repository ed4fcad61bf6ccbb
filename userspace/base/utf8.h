/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_UTF8_H
#define _STRIDEFIB_UTF8_H

#include "types.h"

/* The length of the well-formed character at @c, within @left bytes; or 0. */
static inline size_t utf8_length(const u8 *c, size_t left)
{
	size_t length = *c < 0x80 ? 1 :
			*c < 0xc2 ? 0 :
			*c < 0xe0 ? 2 :
			*c < 0xf0 ? 3 :
			*c < 0xf5 ? 4 :
				    0;
	u8 low = *c == 0xe0 ? 0xa0 : *c == 0xf0 ? 0x90 : 0x80;
	u8 high = *c == 0xed ? 0x9f : *c == 0xf4 ? 0x8f : 0xbf;
	size_t i;

	for (i = 1; i < length; i++, low = 0x80, high = 0xbf)
		if (i == left || c[i] < low || c[i] > high)
			return 0;
	return length;
}

#endif
