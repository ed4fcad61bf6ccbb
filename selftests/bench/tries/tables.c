// SPDX-License-Identifier: GPL-2.0
/* Tables 15.1 and 15.2 of Sedgewick's Algorithms in Java, run again. */

#include <malloc.h>
#include <stdlib.h>

#include "classics.h"

#define COLUMNS 4
/* A control follows the book's columns. */
#define CONTESTANTS (COLUMNS + 1)
#define ROWS_MAX 8
#define QUICK_ROWS 2
/* At every size, since a CPU would learn a short list's branches by heart. */
#define SEARCHES 100000
#define KEY_ROOM 32

enum {
	CONSTRUCTION,
	SEARCH,
	HALVES
};

/* Without a @peer, @about is the name of a structure of ours. */
struct column {
	const char *letter, *about;
	const struct contender *peer;
};

/* @book has its relative timings. Integers are searched for hits, and strings for misses. */
struct table {
	const char *title;
	bool has_integers;
	struct column column[CONTESTANTS];
	struct {
		u32 keys;
		u16 book[HALVES][COLUMNS];
	} row[ROWS_MAX];
};

static const struct table tables[] = {
	{ "Table 15.1: random 32-bit integers",
	  true,
	  { { "B", "red-black tree", &red_black_peer },
	    { "D", "dst" },
	    { "T", "binary-trie" },
	    { "P", "patricia" },
	    { "D", "a bare DST", &bare_dst_peer } },
	  { { 1250, { { 1, 1, 1, 1 }, { 0, 1, 1, 0 } } },
	    { 2500, { { 2, 2, 4, 3 }, { 1, 1, 2, 1 } } },
	    { 5000, { { 4, 5, 7, 7 }, { 3, 2, 3, 2 } } },
	    { 12500, { { 18, 15, 20, 18 }, { 8, 7, 9, 7 } } },
	    { 25000, { { 40, 36, 44, 41 }, { 20, 17, 20, 17 } } },
	    { 50000, { { 81, 80, 99, 90 }, { 43, 41, 47, 36 } } },
	    { 100000, { { 176, 167, 269, 242 }, { 103, 85, 101, 92 } } },
	    { 200000, { { 411, 360, 544, 448 }, { 228, 179, 211, 182 } } } } },
	{ "Table 15.2: strings, made up in the pattern of the book's library call numbers",
	  false,
	  { { "B", "binary search tree", &bst_peer },
	    { "H", "hashing with N/5 separate chains", &chaining_peer },
	    { "T", "tst" },
	    { "T*", "tst-hybrid2" },
	    { "T", "a bare TST", &bare_tst_peer } },
	  { { 1250, { { 4, 4, 5, 5 }, { 2, 2, 2, 1 } } },
	    { 2500, { { 8, 7, 10, 9 }, { 5, 5, 3, 2 } } },
	    { 5000, { { 19, 16, 21, 20 }, { 10, 8, 6, 4 } } },
	    { 12500, { { 48, 48, 54, 97 }, { 29, 27, 15, 14 } } },
	    { 25000, { { 118, 99, 188, 156 }, { 67, 59, 36, 30 } } },
	    { 50000, { { 230, 191, 333, 255 }, { 137, 113, 70, 65 } } } } },
};

/* In ns for each key. */
struct timings {
	double of[HALVES][CONTESTANTS];
};

static u32 random_below(u64 *random, u32 bound)
{
	return bench_random(random) % bound;
}

/* A collection and a class; then an author's mark and perhaps a year, or up to two numbers. */
static void make_call_number(char *key, u64 *random)
{
	static const char *const collections[] = { "LDS",   "LJN",   "LQP",
						   "LTK",   "LVM",   "WAFR",
						   "WKG",   "WLSOC", "WPHIL",
						   "WPHYS", "WROM",  "WUS" };
	const char *collection =
		collections[random_below(random, ARRAY_SIZE(collections))];
	u32 class = 1 +
		    random_below(random, random_below(random, 2) ? 999 : 12999);
	u32 more = random_below(random, 3);
	char *end = key;

	if (*collection == 'L') {
		end += sprintf(end, "%s%6u %c", collection, class,
			       'A' + random_below(random, 26));
		end += sprintf(end, " %u", 1 + random_below(random, 99));
		if (more)
			sprintf(end, " %u", 1950 + random_below(random, 45));
	} else {
		for (end += sprintf(end, "%s   %u", collection, class); more;
		     more--)
			end += sprintf(end, "   %u", 1 + random_below(random, 99));
	}
	while ((key = strchr(key, ' ')))
		*key = '_';
}

static void keys_free(struct keys *keys)
{
	free(keys->text);
	free(keys->bytes);
	free(keys->number);
}

/* Keys that are not in @taken; with @distinct they are added to it. */
static bool make_keys(struct keys *keys, size_t count, bool integers,
		      struct tries *taken, bool distinct, u64 *random)
{
	char *key = malloc(count * KEY_ROOM);

	*keys = (struct keys){ .text = calloc(count, sizeof(char *)),
			       .bytes = key,
			       .number = integers ? calloc(count, sizeof(u32)) :
						    NULL };
	if (!key || !keys->text || (integers && !keys->number))
		return false;
	while (keys->count < count) {
		if (integers) {
			keys->number[keys->count] = bench_random(random);
			sprintf(key, "%08x", keys->number[keys->count]);
		} else {
			make_call_number(key, random);
		}
		if (tries_find(taken, key, strlen(key), NULL))
			continue;
		if (distinct && tries_insert(taken, key, strlen(key), NULL, NULL))
			return false;
		keys->text[keys->count++] = key;
		key += strlen(key) + 1;
	}
	return true;
}

static bool make_trial(struct keys *inserted, struct keys *sought, size_t count,
		       size_t searches, bool integers)
{
	struct tries *taken;
	u64 random = count;
	size_t i;
	bool made = !tries_new(&taken, "burst-trie", NULL, NULL, NULL) &&
		    make_keys(inserted, count, integers, taken, true, &random) &&
		    make_keys(sought, searches, integers, taken, false, &random);

	tries_free(taken);
	for (i = 0; made && integers && i < searches; i++)
		sought->number[i] = inserted->number[random_below(&random, count)];
	return made;
}

static int time_once(const struct column *column, const struct keys *inserted,
		     const struct keys *sought, double *construction,
		     double *search, struct error *error)
{
	const struct contender *it = column->peer ?: &ours;
	double start, built;
	void *dictionary;
	bool is_right;

	/* Or its nodes would be strewn among those that the one before has freed. */
	malloc_trim(0);
	start = bench_now();
	dictionary = it->build(column->about, inserted);
	built = bench_now();
	if (!dictionary)
		return fail_memory(error);
	is_right = it->find(dictionary, sought) ==
		   (sought->number ? sought->count : 0);
	*search = (bench_now() - built) * 1e9 / sought->count;
	*construction = (built - start) * 1e9 / inserted->count;
	is_right &= it->find(dictionary, inserted) == inserted->count;
	it->free(dictionary, inserted);
	return is_right ? 0 : fail(error, "%s gave wrong answers", column->about);
}

static int time_row(const struct bench_call *call, const struct table *table,
		    size_t count, struct timings *timings, struct error *error)
{
	int passes = call->quick ? 1 : PASSES, pass, half, i, err = 0;
	double each[HALVES][CONTESTANTS][PASSES];
	struct keys inserted = {}, sought = {};

	if (!make_trial(&inserted, &sought, count,
			call->quick ? count : SEARCHES, table->has_integers))
		err = fail_memory(error);
	for (pass = 0; pass < passes; pass++)
		for (i = 0; !err && i < CONTESTANTS; i++)
			err = time_once(&table->column[i], &inserted, &sought,
					&each[CONSTRUCTION][i][pass],
					&each[SEARCH][i][pass], error);
	for (half = 0; !err && half < HALVES; half++)
		for (i = 0; i < CONTESTANTS; i++)
			timings->of[half][i] = bench_median(each[half][i], passes);
	keys_free(&inserted);
	keys_free(&sought);
	return err;
}

/* From column @first on, each of this @width. */
static void print_heading(const struct table *table, int first, int width)
{
	int half, i;

	printf("%6s  %*s  %*s\n%6s", "", (COLUMNS - first) * width,
	       "construction", (COLUMNS - first) * width,
	       table->has_integers ? "search hits" : "search misses", "N");
	for (half = 0; half < HALVES; half++)
		for (i = first; i < COLUMNS; i++)
			printf("%*s", width + 2 * (i == first),
			       table->column[i].letter);
	putchar('\n');
}

static void print_ratios(const struct table *table, size_t row,
			 const struct timings *timings)
{
	int half, i;

	printf("%6u", table->row[row].keys);
	for (half = 0; half < HALVES; half++) {
		const u16 *book = table->row[row].book[half];

		fputs("  ", stdout);
		for (i = 1; i < COLUMNS; i++) {
			printf("%6.2f ",
			       timings->of[half][i] / timings->of[half][0]);
			if (book[0])
				printf("(%4.2f)", (double)book[i] / book[0]);
			else
				printf("(%4s)", "-");
		}
	}
	putchar('\n');
}

static int run_table(const struct bench_call *call, const struct table *table,
		     struct error *error)
{
	size_t most = call->quick ? QUICK_ROWS : ROWS_MAX, rows, row;
	struct timings timings[ROWS_MAX];
	int half, i;

	puts(table->title);
	for (i = 0; i < COLUMNS; i++)
		printf("  %-3s%s\n", table->column[i].letter,
		       table->column[i].about);
	puts("\nIn ns for each key:");
	print_heading(table, 0, 7);
	for (rows = 0; rows < most && table->row[rows].keys; rows++) {
		if (time_row(call, table, table->row[rows].keys, &timings[rows],
			     error))
			return -1;
		printf("%6u", table->row[rows].keys);
		for (half = 0; half < HALVES; half++)
			for (i = 0; i < COLUMNS; i++)
				printf("%*.0f", i ? 7 : 9,
				       timings[rows].of[half][i]);
		putchar('\n');
	}
	puts("\nTime as a multiple of B's, and in parentheses the book's:");
	print_heading(table, 1, 13);
	for (row = 0; row < rows; row++)
		print_ratios(table, row, &timings[row]);
	printf("\nThe same for %s in place of %s, which can only insert and find:\n",
	       table->column[COLUMNS].about, table->column[COLUMNS].letter);
	printf("%6s%14s%8s\n", "N", "construction", "search");
	for (row = 0; row < rows; row++) {
		const double *built = timings[row].of[CONSTRUCTION];
		const double *searched = timings[row].of[SEARCH];

		printf("%6u%14.2f%8.2f\n", table->row[row].keys,
		       built[COLUMNS] / built[0],
		       searched[COLUMNS] / searched[0]);
	}
	putchar('\n');
	return 0;
}

int bench_tables(const struct bench_call *call, struct error *error)
{
	return run_table(call, &tables[0], error) ?:
		       run_table(call, &tables[1], error);
}
