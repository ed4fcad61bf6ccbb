// SPDX-License-Identifier: GPL-2.0

#include <stdarg.h>
#include <stdio.h>

#include "error.h"

/* Returns -1. The arguments may include the text that @error had. */
int fail(struct error *error, const char *format, ...)
{
	struct error made = {};
	va_list args;
	char *c;

	va_start(args, format);
	vsnprintf(made.text, sizeof(made.text), format, args);
	va_end(args);

	/* Messages quote their input, which must not steer the terminal. */
	for (c = made.text; *c; c++)
		if ((u8)*c < ' ' || *c == '\x7f')
			*c = '?';
	*error = made;
	return -1;
}

int fail_memory(struct error *error)
{
	fail(error, "out of memory");
	error->no_memory = true;
	return -1;
}

/* Say where in a file @error arose. */
int fail_at(struct error *error, const char *file, unsigned long line)
{
	int refusal = error->refusal;

	fail(error, "%s:%lu: %s", file, line, error->text);
	error->refusal = refusal;
	error->located = true;
	return -1;
}

int fail_at_byte(struct error *error, const char *file, u64 offset)
{
	fail(error, "%s: byte %llu: %s", file, (unsigned long long)offset,
	     error->text);
	error->located = true;
	return -1;
}
