// SPDX-License-Identifier: GPL-2.0
/* Every dictionary beside its peers: on random 32-bit integers, and on words. */

#include <malloc.h>
#include <stdlib.h>

#include "peers.h"

#define WORDS "/usr/share/dict/american-english"
#define MANY_WORDS WORDS "-insane"
#define QUICK_WORDS 12500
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
	DELETE,
	FIGURES
};
enum {
	TSEARCH,
	HSEARCH,
	JUDY,
	HAT,
	MARISA,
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
	size_t count = trial->inserted.count, before, hits = 0, misses = 0,
	       listed, deleted, i;
	double at[FIGURES + 1];
	void *dictionary;

	/* Or each would pay for tidying what the last one freed. */
	malloc_trim(0);
	before = bytes_in_use();
	at[BUILD] = bench_now();
	dictionary = it->build(it->name, &trial->inserted);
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
	at[DELETE] = bench_now();
	deleted = it->erase ? it->erase(&dictionary, &trial->hits) : count;
	at[FIGURES] = bench_now();
	it->free(dictionary, &trial->inserted);

	for (i = HIT; i <= MISS; i++)
		result->nanoseconds[i][pass] = (at[i + 1] - at[i]) * 1e9 /
					       (count * repeats);
	result->nanoseconds[LIST][pass] = listed ? (at[DELETE] - at[LIST]) *
							   1e9 / listed :
						   0;
	result->nanoseconds[DELETE][pass] =
		it->erase ? (at[FIGURES] - at[DELETE]) * 1e9 / count : 0;
	if (hits != count * repeats || misses || deleted != count ||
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

	printf("%-23s %8s %8s %8s %8s %8s %8s %8s %8s %8s\n", "", "build", "hit",
	       "miss", "list", "delete", "bytes", "tsearch", "Judy", "memory");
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

/* How many times as fast and as small @our is as each peer that is made for words. */
static void print_ratios(const struct result *results, const struct result *our)
{
	const struct result *peer;
	int i;

	printf("%s, as many times as fast and as small as\n", our->contender.name);
	for (peer = results + JUDY; peer < results + PEERS; peer++) {
		if (!peer->contender.name)
			continue;
		printf("  %-21s", peer->contender.name);
		for (i = 0; i < FIGURES; i++)
			print_figure(peer->nanoseconds[i][0] /
					     our->nanoseconds[i][0],
				     2);
		print_figure(peer->bytes / our->bytes, 2);
		putchar('\n');
	}
}

/* A peer that takes no such keys has no name. */
static void choose_peers(struct contender *peer, bool numbers)
{
	peer[TSEARCH] = tsearch_peer;
	peer[HSEARCH] = hsearch_peer;
	peer[JUDY] = judy_peer;
	if (!numbers)
		peer[HAT] = hat_peer;
	if (!numbers)
		peer[MARISA] = marisa_peer;
	puts("Times are in ns for each key, and bytes for each key. Then how many times as fast a hit is\n"
	     "as with tsearch and with Judy, and how many times as small as Judy it is.");
	if (peer[MARISA].name)
		puts("marisa keeps no values, and cannot be changed once it is built.");
}

/* The first @structures of ours, and the peers; in turn, so that a noisy moment falls on all alike. */
static int contest(const struct bench_call *call, const struct trial *trial,
		   const struct contender *peer, size_t structures,
		   struct error *error)
{
	struct result results[CONTENDERS_MAX] = {};
	size_t count = PEERS,
	       repeats = call->quick ?
				 1 :
				 DIV_ROUND_UP(PASS_KEYS, trial->inserted.count),
	       i;
	int passes = call->quick ? 1 : PASSES, pass;
	const struct tries_structure *each;

	for (i = 0; i < PEERS; i++)
		results[i].contender = peer[i];
	for (i = 0; i < structures && (each = tries_structure(i)) &&
		    !strcmp(each->kind, "dictionary");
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
	if (structures == 1)
		print_ratios(results, &results[PEERS]);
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

/* Returns how many are left. */
static size_t drop_repeats(const char **text, size_t all)
{
	size_t distinct = 0, i;

	qsort(text, all, sizeof(*text), by_text);
	for (i = 0; i < all; i++)
		if (!distinct || strcmp(text[i], text[distinct - 1]))
			text[distinct++] = text[i];
	return distinct;
}

/* Only burst-trie: the textbooks' structures would take many minutes. */
static int run_large(const struct bench_call *call, const char **text, size_t all,
		     const struct contender *peer, struct error *error)
{
	size_t count = drop_repeats(text, all);
	struct trial trial = {};
	int err;

	shuffle(text, count, &(u64){ 1 });
	if (call->quick)
		count = min_t(size_t, count, QUICK_WORDS);
	printf("\n%zu words, beside the best\n", count);
	if (trial_make(&trial, text, count, false))
		err = contest(call, &trial, peer, 1, error) ?:
			      bench_queries(&trial.inserted, &trial.misses, error);
	else
		err = fail_memory(error);
	trial_free(&trial);
	return err;
}

static int run_sizes(const struct bench_call *call, const char **text,
		     size_t all, const struct contender *peer, bool numbers,
		     struct error *error)
{
	static const size_t sizes[] = { 1250, 12500, SIZE_MAX };
	size_t count = 0, distinct = drop_repeats(text, all), i;
	u64 random = 1;
	int err = 0;

	for (i = 0; !err && count < distinct &&
		    i < (call->quick ? 1 : ARRAY_SIZE(sizes));
	     i++) {
		struct trial trial = {};

		count = min(sizes[i], distinct);
		printf("\n%zu %s\n", count, numbers ? "random integers" : "words");
		shuffle(text, distinct, &random);
		err = trial_make(&trial, text, count, numbers) ?
			      contest(call, &trial, peer, SIZE_MAX, error) :
			      fail_memory(error);
		trial_free(&trial);
	}
	putchar('\n');
	return err;
}

int bench_integers(const struct bench_call *call, struct error *error)
{
	struct {
		const char *text[INTEGERS];
		char digits[INTEGERS][sizeof("ffffffff")];
	} *all = malloc(sizeof(*all));
	struct contender peer[PEERS] = {};
	size_t i;
	int err;

	if (!all)
		return fail_memory(error);
	for (i = 0; i < INTEGERS; i++) {
		all->text[i] = all->digits[i];
		sprintf(all->digits[i], "%08x",
			(u32)bench_random(&(u64){ i << 20 }));
	}
	choose_peers(peer, true);
	err = run_sizes(call, all->text, INTEGERS, peer, true, error);
	free(all);
	return err;
}

static int run_on_file(const struct bench_call *call, const char *path,
		       const struct contender *peer, bool is_large,
		       struct error *error)
{
	const char **text = NULL;
	struct word_list list;
	int err = word_list_read(&list, path, error);
	size_t i;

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
	if (!err && !text)
		err = fail_memory(error);
	if (!err && (is_large || call->file))
		err = run_large(call, text, list.count, peer, error);
	if (!err && !is_large)
		err = run_sizes(call, text, list.count, peer, false, error);
	free(text);
	word_list_free(&list);
	return err;
}

int bench_words(const struct bench_call *call, struct error *error)
{
	struct contender peer[PEERS] = {};

	choose_peers(peer, false);
	if (!call->file && run_on_file(call, MANY_WORDS, peer, true, error))
		return -1;
	return run_on_file(call, call->file ?: WORDS, peer, false, error);
}
