// SPDX-License-Identifier: GPL-2.0
/* What a speller and a completion box ask of burst-trie, beside scans; and its memory after deletes. */

#include <stdlib.h>

#include "peers.h"
#include "utf8.h"

#define QUERIES 40
#define TOP 10

/* Words end to end, each as its length and then its letters: a scan has nothing to decode. */
static u32 *decode_all(const struct keys *keys, size_t count)
{
	size_t room = 1, i, length;
	u32 *all, *next;

	for (i = 0; i < count; i++)
		room += 1 + strlen(keys->text[i]);
	all = calloc(room, sizeof(*all));
	for (next = all, i = 0; all && i < count; i++, next += 1 + *next) {
		const u8 *c = (const u8 *)keys->text[i];

		for (; *c; c += length) {
			length = utf8_length(c, SIZE_MAX) ?: 1;
			memcpy(&next[++*next], c, length);
		}
	}
	return all;
}

/* With @gives_up, it looks at the lengths first, and stops at a row that is all too far. */
static bool is_within(const u32 *word, const u32 *query, u32 distance,
		      bool gives_up)
{
	u32 row[BENCH_WORD_MAX + 1], i, j;

	if (gives_up && max(*word, *query) - min(*word, *query) > distance)
		return false;
	for (j = 0; j <= *query; j++)
		row[j] = j;
	for (i = 1; i <= *word; i++) {
		u32 diagonal = row[0]++, least = i, left = i;

		for (j = 1; j <= *query; j++) {
			left = min(diagonal + (word[i] != query[j]),
				   1 + min(row[j], left));
			diagonal = row[j];
			row[j] = left;
			least = min(least, left);
		}
		if (gives_up && least > distance)
			return false;
	}
	return row[*query] <= distance;
}

static size_t scan(const u32 *word, size_t words, const u32 *query,
		   u32 distance, bool gives_up)
{
	size_t found = 0;

	for (; words--; word += 1 + *word)
		found += is_within(word, query, distance, gives_up);
	return found;
}

static int count_key(const struct tries_entry *entry, void *count)
{
	++*(size_t *)count;
	return 0;
}

/* In turn for each query, so that ours too begins with a cache full of other things. */
static int race_similar(const struct tries *tries, const struct keys *queries,
			const u32 *words, const u32 *query, u32 distance,
			struct error *error)
{
	size_t count = min_t(size_t, queries->count, QUERIES), i, way;
	double seconds[3] = {}, start;

	for (i = 0; i < count; i++, query += 1 + *query) {
		size_t found[ARRAY_SIZE(seconds)] = {};

		for (way = 0; way < ARRAY_SIZE(seconds); way++) {
			start = bench_now();
			if (way)
				found[way] = scan(words, tries_count(tries),
						  query, distance, way > 1);
			else
				tries_similar(tries, queries->text[i],
					      strlen(queries->text[i]),
					      distance, count_key, found);
			seconds[way] += bench_now() - start;
			if (found[way] != *found)
				return fail(error, "similar gave wrong answers");
		}
	}
	printf("similar, distance %u: %.0f µs; %.0f times as fast as a plain scan, and %.0f as one that gives up early\n",
	       distance, seconds[0] * 1e6 / count, seconds[1] / seconds[0],
	       seconds[2] / seconds[0]);
	return 0;
}

/* Keeps the greatest values, the greatest first. */
static int keep_best(const struct tries_entry *entry, void *context)
{
	uintptr_t *best = context, value = (uintptr_t)entry->value;
	size_t at = TOP - 1;

	if (value <= best[at])
		return 0;
	for (; at && best[at - 1] < value; at--)
		best[at] = best[at - 1];
	best[at] = value;
	return 0;
}

static int race_top(const struct tries *tries, const struct keys *queries,
		    struct error *error)
{
	size_t count = min_t(size_t, queries->count, QUERIES), i;
	double top = 0, listing = 0, start, middle;

	for (i = 0; i < count; i++) {
		uintptr_t best[TOP] = {}, listed[TOP] = {};

		start = bench_now();
		tries_top(tries, queries->text[i], 1, TOP, keep_best, best);
		middle = bench_now();
		tries_prefixed(tries, queries->text[i], 1, keep_best, listed);
		top += middle - start;
		listing += bench_now() - middle;
		if (memcmp(best, listed, sizeof(best)))
			return fail(error, "top gave wrong answers");
	}
	printf("top %d of a first letter: %.1f µs; %.0f times as fast as listing its keys\n",
	       TOP, top * 1e6 / count, listing / top);
	return 0;
}

/* Of the first @count. They come in no order, so a key's place is a random weight. */
static struct tries *build(const struct keys *keys, size_t count)
{
	struct tries *tries;
	int err = tries_new(&tries, "burst-trie", NULL, NULL, NULL);

	while (err >= 0 && count--)
		err = tries_insert(tries, keys->text[count],
				   strlen(keys->text[count]),
				   (void *)(count + 1), NULL);
	if (err >= 0)
		return tries;
	tries_free(tries);
	return NULL;
}

static double bytes_of(const struct tries *tries)
{
	uint64_t figure[TRIES_BYTES + 1];

	tries_measure(tries, figure, ARRAY_SIZE(figure));
	return figure[TRIES_BYTES];
}

static int weigh_after_deletes(struct tries *tries, const struct keys *keys,
			       struct error *error)
{
	static const unsigned int percent_left[] = { 75, 50, 10, 1 };
	size_t left = keys->count, i;
	struct tries *fresh;

	for (i = 0; i < ARRAY_SIZE(percent_left); i++) {
		for (; left > (u64)keys->count * percent_left[i] / 100; left--)
			tries_delete(tries, keys->text[left - 1],
				     strlen(keys->text[left - 1]), NULL);
		fresh = build(keys, left);
		if (!fresh)
			return fail_memory(error);
		printf("with %u%% of the keys left: %.0f kB, %.2f times a fresh one's\n",
		       percent_left[i], bytes_of(tries) / 1e3,
		       bytes_of(tries) / bytes_of(fresh));
		tries_free(fresh);
	}
	return 0;
}

int bench_queries(const struct keys *words, const struct keys *misspelt,
		  struct error *error)
{
	struct tries *tries = build(words, words->count);
	u32 *letters = decode_all(words, words->count);
	u32 *queries = decode_all(misspelt,
				  min_t(size_t, misspelt->count, QUERIES));
	int err = tries && letters && queries ? 0 : fail_memory(error);
	u32 distance;

	for (distance = 1; !err && distance <= 2; distance++)
		err = race_similar(tries, misspelt, letters, queries, distance,
				   error);
	if (!err)
		tries_weigh(tries, NULL, NULL);
	err = err				    ?:
		      race_top(tries, words, error) ?:
		      weigh_after_deletes(tries, words, error);
	tries_free(tries);
	free(letters);
	free(queries);
	return err;
}
