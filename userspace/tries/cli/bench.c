// SPDX-License-Identifier: GPL-2.0

#include <dlfcn.h>
#include <stdlib.h>
#include <time.h>

#include "bench.h"
#include "words.h"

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

/* Peers are found when they are wanted, so that nobody else has to install them. */
void *bench_peer(const char *library, const char *function, const char *package)
{
	void *handle = dlopen(library, RTLD_NOW),
	     *found = handle ? dlsym(handle, function) : NULL;

	if (!found)
		printf("Without %s: install %s to compare with it.\n", library,
		       package);
	return found;
}

int cmd_bench(const struct call *call, struct error *error)
{
	static const struct {
		const char *name;
		int (*run)(const struct call *call, struct error *error);
	} parts[] = {
		{ "integers", bench_integers }, { "words", bench_words },
		{ "tables", bench_tables },	{ "text", bench_text },
		{ "points", bench_points },
	};
	bool any = false;
	size_t i;

	if (call->file &&
	    !(call->words && word_is_among(*call->word, "words text")))
		return fail(error, "--file is for 'bench words' or 'bench text'");
	setvbuf(stdout, NULL, _IOLBF, 0);
	for (i = 0; i < ARRAY_SIZE(parts); i++) {
		if (call->words && strcmp(*call->word, parts[i].name))
			continue;
		any = true;
		if (parts[i].run(call, error))
			return -1;
	}
	return any ? 0 :
		     fail(error,
			  "no benchmark '%s': choose integers, words, tables, text or points",
			  *call->word);
}
