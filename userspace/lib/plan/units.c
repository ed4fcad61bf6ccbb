// SPDX-License-Identifier: GPL-2.0

#include "units.h"

/* @units times @each, in decimal, somewhere in UNITS_TEXT_SIZE bytes. */
const char *units_format(struct units units, u32 each, char *text)
{
	u32 limb[] = { 0, units.hi >> 32, units.hi, units.lo >> 32, units.lo };
	char *digit = text + UNITS_TEXT_SIZE - 1;
	u64 carry = 0;
	bool more;
	size_t i;

	for (i = ARRAY_SIZE(limb); i--; carry >>= 32) {
		carry += (u64)limb[i] * 2 * each;
		limb[i] = carry;
	}

	*digit = '\0';
	do {
		more = false;
		for (i = 0, carry = 0; i < ARRAY_SIZE(limb); i++, carry %= 10) {
			carry = carry << 32 | limb[i];
			limb[i] = carry / 10;
			more |= limb[i];
		}
		*--digit = '0' + carry;
	} while (more);
	return digit;
}
