/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_ARRAY_H
#define _STRIDEFIB_ARRAY_H

#include <stdlib.h>

#include "types.h"

/* Make room for @index in the array at *@where, which grows an item at a time. */
static inline bool grow_array(void *where, size_t index, size_t item_size)
{
	void *array;

	if (index & (index - 1))
		return true;
	memcpy(&array, where, sizeof(array));
	array = reallocarray(array, 2 * index ?: 1, item_size);
	if (array)
		memcpy(where, &array, sizeof(array));
	return array;
}

#endif
