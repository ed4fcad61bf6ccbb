// SPDX-License-Identifier: GPL-2.0
/* Engines, levels and strides, as users spell them. */

#include <ctype.h>
#include <stdlib.h>

#include "plan.h"
#include "words.h"

static const char *const engine_names[] = {
	[STRIDEFIB_ENGINE_PACKED] = "packed",
	[STRIDEFIB_ENGINE_VARIABLE] = "variable",
	[STRIDEFIB_ENGINE_FIXED] = "fixed",
	[STRIDEFIB_ENGINE_ONEBIT] = "onebit",
};

const char *engine_name(enum stridefib_engine engine)
{
	return engine < ARRAY_SIZE(engine_names) ? engine_names[engine] :
						   "unknown";
}

int engine_parse(enum stridefib_engine *engine, const char *name,
		 struct error *error)
{
	const char *suggestion;

	for (*engine = 0; *engine < ARRAY_SIZE(engine_names); ++*engine)
		if (!strcmp(name, engine_names[*engine]))
			return 0;
	suggestion = word_suggest(name, "packed variable fixed onebit");
	return fail(error, "no engine '%.80s'%s", name,
		    *suggestion ? suggestion :
				  ": choose packed, variable, fixed or onebit");
}

/* A number from 1 to KEY_BITS, or 0. */
static u32 parse_bits(const char *text, char **end)
{
	unsigned long value = strtoul(text, end, 10);

	return isdigit((u8)*text) && value <= KEY_BITS ? value : 0;
}

int plan_parse_levels(struct plan_request *request, const char *text,
		      struct error *error)
{
	char *end;

	request->levels = parse_bits(text, &end);
	if (!request->levels || *end)
		return fail(error,
			    "--levels takes a number from 1 to 128, not '%.80s'",
			    text);
	return 0;
}

/* Whatever the result, @request->stride is for free(). */
int plan_parse_strides(struct plan_request *request, const char *text,
		       struct error *error)
{
	u8 *stride = realloc((u8 *)request->stride, strlen(text) / 2 + 1);
	const char *next = text;
	char *end;

	if (!stride)
		return fail_memory(error);
	request->stride = stride;
	request->count = 0;
	do {
		stride[request->count] = parse_bits(next, &end);
		if (!stride[request->count++] || (*end && *end != ','))
			return fail(error,
				    "--strides takes numbers from 1 to 128, as in 16,8,8; not '%.80s'",
				    text);
		next = end + 1;
	} while (*end);
	return 0;
}
