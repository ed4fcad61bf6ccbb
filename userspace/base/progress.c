// SPDX-License-Identifier: GPL-2.0

#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "progress.h"

#define QUIET_MS 250
#define BETWEEN_MS 100
#define WIDTH 40

static struct {
	bool allowed, shown;
	const char *work;
	u64 due;
} line;

static u64 now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000ULL + now.tv_nsec / 1000000;
}

void progress_allow(void)
{
	line.allowed = isatty(STDERR_FILENO);
	line.due = now_ms() + QUIET_MS;
}

/* Replaces the work that was being shown. */
void progress_begin(const char *work)
{
	if (!line.allowed)
		return;
	line.work = work;
	progress_at(0, 1);
}

/* Without a @total, @done counts bytes. */
void progress_at(u64 done, u64 total)
{
	char text[WIDTH];

	if (!line.work || now_ms() < line.due)
		return;
	if (total)
		snprintf(text, sizeof(text), "%s: %llu%%", line.work,
			 (unsigned long long)(100 * min(done, total) / total));
	else
		snprintf(text, sizeof(text), "%s: %llu MiB", line.work,
			 (unsigned long long)done >> 20);
	fprintf(stderr, "\r%-*s", WIDTH, text);
	line.shown = true;
	line.due = now_ms() + BETWEEN_MS;
}

/* Erases the line. Call it before printing anything else. */
void progress_end(void)
{
	if (!line.work)
		return;
	if (line.shown)
		fprintf(stderr, "\r%*s\r", WIDTH, "");
	line.work = NULL;
	line.shown = false;
}
