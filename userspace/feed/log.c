// SPDX-License-Identifier: GPL-2.0
/* The feed's lines on standard error, and its clock. */

#include <stdarg.h>
#include <stdio.h>
#include <time.h>

#include "log.h"

#define LINES_PER_MINUTE 10

u64 now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * MSEC_PER_SEC + now.tv_nsec / 1000000;
}

static __printf(1, 0) void print(const char *format, va_list args)
{
	char text[1024];

	vsnprintf(text, sizeof(text), format, args);
	fprintf(stderr, "stridefib: %s\n", text);
}

void log_line(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print(format, args);
	va_end(args);
}

/* For what a daemon may cause with each message. */
void log_sparingly(const char *format, ...)
{
	static u64 minute, lines;
	u64 this_minute = now_ms() / MSEC_PER_SEC / 60;
	va_list args;

	lines = this_minute == minute ? lines + 1 : 1;
	minute = this_minute;
	va_start(args, format);
	if (lines <= LINES_PER_MINUTE)
		print(format, args);
	else if (lines == LINES_PER_MINUTE + 1)
		log_line("further warnings are left out for up to a minute");
	va_end(args);
}
