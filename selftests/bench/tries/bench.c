// SPDX-License-Identifier: GPL-2.0
/*
 * libtries beside its peers. The arguments are "quick", and any of the parts integers,
 * words, tables, text and points. $FILE stands in for the words or the text.
 */

#include <err.h>
#include <stdlib.h>
#include <time.h>

#include "bench.h"

double bench_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

static int by_time(const void *a, const void *b)
{
	double difference = *(const double *)a - *(const double *)b;

	return (difference > 0) - (difference < 0);
}

double bench_median(double *seconds, size_t count)
{
	qsort(seconds, count, sizeof(*seconds), by_time);
	return seconds[count / 2];
}

u64 bench_random(u64 *state)
{
	u64 x = *state += 0x9e3779b97f4a7c15ULL;

	x = (x ^ x >> 32) * 0xd6e8feb86659fd93ULL;
	x = (x ^ x >> 32) * 0xd6e8feb86659fd93ULL;
	return x ^ x >> 32;
}

/* On huge pages, as the library's own large blocks are. */
void *bench_malloc(size_t size)
{
	void *block = malloc(size);

	advise_huge_pages(block, size);
	return block;
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		int (*run)(const struct bench_call *call, struct error *error);
	} parts[] = {
		{ "integers", bench_integers }, { "words", bench_words },
		{ "tables", bench_tables },	{ "text", bench_text },
		{ "points", bench_points },
	};
	struct bench_call call = { getenv("FILE") };
	unsigned int chosen = 0;
	struct error error;
	size_t i;

	while (*++argv) {
		for (i = 0; i < ARRAY_SIZE(parts) && strcmp(*argv, parts[i].name);)
			i++;
		if (i < ARRAY_SIZE(parts))
			chosen |= 1U << i;
		else if (!strcmp(*argv, "quick"))
			call.quick = true;
		else
			errx(EXIT_FAILURE, "no part '%s'", *argv);
	}
	setvbuf(stdout, NULL, _IOLBF, 0);
	for (i = 0; i < ARRAY_SIZE(parts); i++)
		if ((!chosen || chosen & 1U << i) && parts[i].run(&call, &error))
			errx(EXIT_FAILURE, "%s", error.text);
	return EXIT_SUCCESS;
}
