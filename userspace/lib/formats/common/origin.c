// SPDX-License-Identifier: GPL-2.0
/* An origin AS, as lists spell it. */

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "reader.h"

/* Of 64500, AS64500, or the first of 64500_64501 or {64500,64501}. Anything else gives 0. */
u32 origin_parse(const char *text)
{
	unsigned long long number;
	char *end;

	text += strspn(text, "{");
	text += strncasecmp(text, "AS", 2) ? 0 : 2;
	if (!isdigit((u8)*text))
		return 0;
	number = strtoull(text, &end, 10);
	/* Some programs export whole numbers as 5.0. */
	if (!strcmp(end, ".0"))
		end += 2;
	return number <= U32_MAX && strchr("_,} ", *end) ? number : 0;
}
