// SPDX-License-Identifier: GPL-2.0
/* Every dictionary beside three peers: on random 32-bit integers, and on words. */

#include <malloc.h>
#include <stdlib.h>

#include "bench_peers.h"

#define WORDS "/usr/share/dict/american-english"
#define INTEGERS 200000
/* A pass is repeated until it has had about so many keys. */
#define PASS_KEYS 200000
#define PREFIXES 1000
#define PREFIX_SIZE 3
#define CONTENDERS_MAX 64
#define CACHED_OF_A_SIZE 7
#define LARGEST_CACHED 1032

enum {
	BUILD,
	HIT,
	MISS,
	LIST,
	FIGURES
};
enum {
	TSEARCH,
	HSEARCH,
	JUDY,
	PEERS
};

/* @listed: how many keys the prefixes have, by a scan. */
struct trial {
	struct keys inserted, hits, misses, prefixes;
	size_t listed;
};

struct result {
	struct contender contender;
	double nanoseconds[FIGURES][PASSES];
	double bytes;
};

/* glibc counts the free blocks in its cache as used. When it is full, that cancels out. */
static void fill_malloc_cache(void)
{
	void *volatile block[CACHED_OF_A_SIZE];
	size_t size, i;

	for (size = 8; size <= LARGEST_CACHED; size += 8) {
		for (i = 0; i < ARRAY_SIZE(block); i++)
			block[i] = malloc(size);
		for (i = 0; i < ARRAY_SIZE(block); i++)
			free(block[i]);
	}
}

static size_t bytes_in_use(void)
{
	struct mallinfo2 heap;

	fill_malloc_cache();
	heap = mallinfo2();
	return heap.uordblks + heap.hblkhd;
}

static int run_pass(struct result *result, const struct trial *trial, int pass,
		    size_t repeats, struct error *error)
{
	const struct contender *it = &result->contender;
	size_t count = trial->inserted.count, before = bytes_in_use(), hits = 0,
	       misses = 0, listed, i;
	double at[FIGURES + 1] = { bench_now() };
	void *dictionary = it->build(it->name, &trial->inserted);

	at[HIT] = bench_now();
	if (!dictionary)
		return fail_memory(error);
	result->bytes = ((double)bytes_in_use() - before) / count;
	result->nanoseconds[BUILD][pass] = (at[HIT] - at[BUILD]) * 1e9 / count;

	at[HIT] = bench_now();
	for (i = 0; i < repeats; i++)
		hits += it->find(dictionary, &trial->hits);
	at[MISS] = bench_now();
	for (i = 0; i < repeats; i++)
		misses += it->find(dictionary, &trial->misses);
	at[LIST] = bench_now();
	listed = it->list ? it->list(dictionary, &trial->prefixes) : 0;
	at[FIGURES] = bench_now();
	it->free(dictionary, &trial->inserted);

	for (i = HIT; i <= MISS; i++)
		result->nanoseconds[i][pass] = (at[i + 1] - at[i]) * 1e9 /
					       (count * repeats);
	result->nanoseconds[LIST][pass] = listed ? (at[FIGURES] - at[LIST]) *
							   1e9 / listed :
						   0;
	if (hits != count * repeats || misses ||
	    (listed && listed != trial->listed))
		return fail(error, "%s gave wrong answers", it->name);
	return 0;
}

static void print_figure(double figure, int decimals)
{
	if (figure > 0)
		printf(" %8.*f", decimals, figure);
	else
		printf(" %8s", "-");
}

static void print_results(struct result *results, size_t count, int passes)
{
	struct result *result;
	int i;

	printf("%-23s %8s %8s %8s %8s %8s %8s %8s %8s\n", "", "build", "hit",
	       "miss", "list", "bytes", "tsearch", "Judy", "memory");
	for (result = results; result < results + count; result++)
		for (i = 0; i < FIGURES; i++)
			result->nanoseconds[i][0] =
				bench_median(result->nanoseconds[i], passes);
	for (result = results; result < results + count; result++) {
		if (!result->contender.name)
			continue;
		printf("%-23s", result->contender.name);
		for (i = 0; i < FIGURES; i++)
			print_figure(result->nanoseconds[i][0], 0);
		print_figure(result->bytes, 1);
		print_figure(results[TSEARCH].nanoseconds[HIT][0] /
				     result->nanoseconds[HIT][0],
			     2);
		print_figure(results[JUDY].nanoseconds[HIT][0] /
				     result->nanoseconds[HIT][0],
			     2);
		print_figure(result->bytes > 0 ?
				     results[JUDY].bytes / result->bytes :
				     0,
			     2);
		putchar('\n');
	}
}

/* In turn, so that a noisy moment falls on all alike. */
static int contest(const struct call *call, const struct trial *trial,
		   bool has_judy, struct error *error)
{
	struct result results[CONTENDERS_MAX] = { { tsearch_peer },
						  { hsearch_peer } };
	size_t count = PEERS,
	       repeats = call->quick ?
				 1 :
				 DIV_ROUND_UP(PASS_KEYS, trial->inserted.count),
	       i;
	int passes = call->quick ? 1 : PASSES, pass;
	const struct tries_structure *each;

	if (has_judy)
		results[JUDY].contender = judy_peer;
	for (i = 0;
	     (each = tries_structure(i)) && !strcmp(each->kind, "dictionary");
	     i++) {
		results[count].contender = ours;
		results[count++].contender.name = each->name;
	}
	for (pass = 0; pass < passes; pass++)
		for (i = 0; i < count; i++)
			if (results[i].contender.name &&
			    run_pass(&results[i], trial, pass, repeats, error))
				return -1;
	print_results(results, count, passes);
	return 0;
}

static void shuffle(const char **text, size_t count, u64 *random)
{
	for (; count > 1; count--) {
		size_t other = bench_random(random) % count;
		const char *last = text[count - 1];

		text[count - 1] = text[other];
		text[other] = last;
	}
}

/* The first @most bytes of each, end to end, so that fetching a key costs all alike little. */
static bool keys_make(struct keys *keys, const char *const *text, size_t count,
		      size_t most, bool numbers)
{
	size_t size = 1, i;
	char *next;

	for (i = 0; i < count; i++)
		size += strlen(text[i]) + 1;
	*keys = (struct keys){ calloc(count + 1, sizeof(char *)), malloc(size),
			       numbers ? calloc(count + 1, sizeof(u32)) : NULL,
			       count };
	if (!keys->text || !keys->bytes || (numbers && !keys->number))
		return false;
	for (next = keys->bytes, i = 0; i < count; i++) {
		keys->text[i] = next;
		next += sprintf(next, "%.*s", (int)most, text[i]) + 1;
		if (numbers)
			keys->number[i] = strtoul(text[i], NULL, 16);
	}
	return true;
}

static void trial_free(struct trial *trial)
{
	struct keys *all[] = { &trial->inserted, &trial->hits, &trial->misses,
			       &trial->prefixes };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(all); i++) {
		free(all[i]->text);
		free(all[i]->bytes);
		free(all[i]->number);
	}
}

static int by_text(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* A miss is a key with one letter changed, as by a slip of the finger. */
static void misspell(struct keys *keys, const char **sorted, u64 *random)
{
	const char *letters = keys->number ? "0123456789abcdef" :
					     "abcdefghijklmnopqrstuvwxyz";
	size_t tries, i;

	for (i = 0; i < keys->count; i++) {
		char *key = keys->text[i];

		if (keys->number)
			sprintf(key, "%08x", (u32)bench_random(random));
		for (tries = 0;
		     bsearch(&key, sorted, keys->count, sizeof(*sorted), by_text);
		     tries++)
			key[bench_random(random) % strlen(key)] =
				tries < 50 ?
					letters[bench_random(random) % strlen(letters)] :
					'\t';
		if (keys->number)
			keys->number[i] = strtoul(key, NULL, 16);
	}
}

/* Of the first @count, which are distinct, and are put in another order. */
static bool trial_make(struct trial *trial, const char **text, size_t count,
		       bool numbers)
{
	size_t prefixes = numbers ? 0 : min_t(size_t, count, PREFIXES), i, j;
	u64 random = count;
	bool made = keys_make(&trial->inserted, text, count, BENCH_WORD_MAX,
			      numbers) &&
		    keys_make(&trial->prefixes, text, prefixes, PREFIX_SIZE,
			      false);

	shuffle(text, count, &random);
	made = made &&
	       keys_make(&trial->hits, text, count, BENCH_WORD_MAX, numbers) &&
	       keys_make(&trial->misses, text, count, BENCH_WORD_MAX, numbers);
	if (!made)
		return false;
	qsort(text, count, sizeof(*text), by_text);
	misspell(&trial->misses, text, &random);
	for (i = 0; i < prefixes; i++)
		for (j = 0; j < count; j++)
			trial->listed += !strncmp(text[j],
						  trial->prefixes.text[i],
						  strlen(trial->prefixes.text[i]));
	return true;
}

static int run_sizes(const struct call *call, const char **text, size_t all,
		     bool numbers, struct error *error)
{
	static const size_t sizes[] = { 1250, 12500, SIZE_MAX };
	bool has_judy = judy_open();
	size_t count = 0, distinct = 0, i;
	u64 random = 1;
	int err = 0;

	qsort(text, all, sizeof(*text), by_text);
	for (i = 0; i < all; i++)
		if (!distinct || strcmp(text[i], text[distinct - 1]))
			text[distinct++] = text[i];
	puts("Times are in ns for each key, and bytes for each key. Then how many times as fast a hit is\n"
	     "as with tsearch and with Judy, and how many times as small as Judy it is.");
	for (i = 0; !err && count < distinct &&
		    i < (call->quick ? 1 : ARRAY_SIZE(sizes));
	     i++) {
		struct trial trial = {};

		count = min(sizes[i], distinct);
		printf("\n%zu %s\n", count, numbers ? "random integers" : "words");
		shuffle(text, distinct, &random);
		err = trial_make(&trial, text, count, numbers) ?
			      contest(call, &trial, has_judy, error) :
			      fail_memory(error);
		trial_free(&trial);
	}
	putchar('\n');
	return err;
}

int bench_integers(const struct call *call, struct error *error)
{
	struct {
		const char *text[INTEGERS];
		char digits[INTEGERS][sizeof("ffffffff")];
	} *all = malloc(sizeof(*all));
	size_t i;
	int err;

	if (!all)
		return fail_memory(error);
	for (i = 0; i < INTEGERS; i++) {
		all->text[i] = all->digits[i];
		sprintf(all->digits[i], "%08x",
			(u32)bench_random(&(u64){ i << 20 }));
	}
	err = run_sizes(call, all->text, INTEGERS, true, error);
	free(all);
	return err;
}

int bench_words(const struct call *call, struct error *error)
{
	const char **text = NULL;
	struct word_list list;
	int err = word_list_read(&list, call->file ?: WORDS, error);
	size_t i;

	if (err && !call->file)
		fail(error, "%s; install wamerican, or give --file", error->text);
	if (!err && !list.count)
		err = fail(error, "there are no words");
	if (!err)
		text = calloc(list.count, sizeof(*text));
	for (i = 0; text && !err && i < list.count; i++) {
		text[i] = list.entry[i].key;
		if (list.entry[i].size > BENCH_WORD_MAX)
			err = fail(error, "a word here has at most %d bytes",
				   BENCH_WORD_MAX);
	}
	if (!err)
		err = text ? run_sizes(call, text, list.count, false, error) :
			     fail_memory(error);
	free(text);
	word_list_free(&list);
	return err;
}
