// SPDX-License-Identifier: GPL-2.0
/* similar, top, complete, save and load, on every dictionary against brute force. */

#include <math.h>

#include "common.h"
#include "dictionary/automaton.h"
#include "dictionary/dictionary.h"

#define WORDS 400
#define QUERIES 25
#define LETTERS_MAX 14

/* @letter indexes the language, so that the oracle decodes no UTF-8. */
struct word {
	char bytes[4 * LETTERS_MAX + 1];
	size_t size, length;
	u8 letter[LETTERS_MAX];
	intptr_t value;
};

struct words {
	size_t count;
	struct word word[WORDS];
};

/* No two of @letter may join to make another. */
struct language {
	const char *const options[3];
	const char *letter[12];
};

static const struct language languages[] = {
	{ {}, { "a", "b", "c" } },
	{ {}, { "a", "e", "é", "è", "ж", "€", "₭", "😀", "😁" } },
	{ {}, { "", "\x7f", "a", "\xc3", "é", "\xe2", "€", "\xf0", "\xff" } },
	{ {}, { "a", "b", "\x80", "\xa9", "é", "\xff" } },
	{ { "radix=4" }, { "a", "b", "é", "è" } },
	{ { "radix=65536", "form=chain" }, { "a", "b", "é", "€" } },
	{ { "alphabet=acgt" }, { "a", "c", "g", "t" } },
	{ { "alphabet=01", "radix=4" }, { "0", "1" } },
	{ { "alphabet=abcdefghijklmnopqrstuvwxyz ", "radix=729" },
	  { "a", "b", "z", " " } },
};

static const struct language *language;
static struct words model, wanted, got;

/* "" stands for a zero byte. */
static void add_letter(struct word *word, u8 letter)
{
	const char *bytes = language->letter[letter];
	size_t size = strlen(bytes) ?: 1;

	memcpy(word->bytes + word->size, bytes, size);
	word->size += size;
	word->letter[word->length++] = letter;
}

static struct word first_letters(const struct word *of, size_t length)
{
	struct word word = {};

	while (word.length < min(length, of->length))
		add_letter(&word, of->letter[word.length]);
	return word;
}

static u8 random_letter(void)
{
	u32 letters = 0;

	while (language->letter[letters])
		letters++;
	return below(letters);
}

/* Most are another with some letters left out, put in or changed. */
static struct word random_word(void)
{
	struct word like = {}, word = {};
	size_t i;

	if (model.count && below(10))
		like = model.word[below(model.count)];
	for (i = 0; i <= like.length && word.length < LETTERS_MAX - 1; i++) {
		if (!below(i < like.length ? 6 : 2))
			add_letter(&word, random_letter());
		if (i < like.length && below(8))
			add_letter(&word, like.letter[i]);
	}
	word.value = (intptr_t)below(60) - 20;
	return word;
}

static int by_key(const void *a, const void *b)
{
	const struct word *x = a, *y = b;

	return memcmp(x->bytes, y->bytes, min(x->size, y->size)) ?:
		       (int)x->size - (int)y->size;
}

static struct word *model_find(const struct word *word)
{
	return bsearch(word, model.word, model.count, sizeof(*word), by_key);
}

static void insert_one(METADATA, struct tries *tries)
{
	struct word word = random_word(), *at = model_find(&word);
	void **value;

	if (tries->weight || below(2)) {
		ASSERT_EQ(!!at, tries_insert(tries, word.bytes, word.size,
					     (void *)word.value, NULL));
	} else {
		ASSERT_EQ(!!at,
			  UNTIL_IT_WORKS(tries_find_or_insert(tries, word.bytes,
							      word.size, &value),
					 value = NULL));
		ASSERT_EQ(at ? at->value : 0, (intptr_t)*value);
		*value = (void *)word.value;
	}
	if (!at)
		for (at = model.word + model.count++;
		     at > model.word && by_key(at - 1, &word) > 0; at--)
			*at = at[-1];
	*at = word;
}

static void delete_one(METADATA, struct tries *tries)
{
	struct word *at = &model.word[below(model.count)];

	ASSERT_EQ(1, tries_delete(tries, at->bytes, at->size, NULL));
	memmove(at, at + 1, (model.word + --model.count - at) * sizeof(*at));
}

static int collect(const struct tries_entry *entry, void *context)
{
	struct word *word = &got.word[got.count++];

	*word = (struct word){ .size = entry->size,
			       .value = (intptr_t)entry->value };
	memcpy(word->bytes, entry->key, entry->size);
	return 0;
}

static void check_listing(METADATA, const struct tries *tries, int result)
{
	size_t i;

	ASSERT_EQ(tries->sampling == SAMPLE_LEFT ? 0 : -EOPNOTSUPP, result);
	ASSERT_EQ(result ? 0 : wanted.count, got.count);
	for (i = 0; i < got.count; i++) {
		ASSERT_EQ(0, by_key(&wanted.word[i], &got.word[i]));
		ASSERT_EQ(wanted.word[i].value, got.word[i].value);
	}
	wanted.count = 0;
	got.count = 0;
}

#define CHECK_LISTING(call, ...)                                                \
	check_listing(_metadata, tries,                                         \
		      UNTIL_IT_WORKS(call(tries, ##__VA_ARGS__, collect, NULL), \
				     got.count = 0))

/* Brute force is not under test, and much of the work. */
__attribute__((no_sanitize("address", "undefined"))) static size_t levenshtein(
	const struct word *a, const struct word *b, bool transposes)
{
	u8 cost[LETTERS_MAX + 1][LETTERS_MAX + 1];
	size_t i, j;

	for (i = 0; i <= a->length; i++) {
		for (j = 0; j <= b->length; j++) {
			cost[i][j] = !i || !j ? (int)(i + j) :
						min(1 + min(cost[i - 1][j],
							    cost[i][j - 1]),
						    cost[i - 1][j - 1] +
							    (a->letter[i - 1] !=
							     b->letter[j - 1]));
			if (transposes && i > 1 && j > 1 &&
			    a->letter[i - 1] == b->letter[j - 2] &&
			    a->letter[i - 2] == b->letter[j - 1])
				cost[i][j] = min_t(u8, cost[i][j],
						   cost[i - 2][j - 2] + 1);
		}
	}
	return cost[a->length][b->length];
}

/* The distance takes the place of the value. */
static int collect_distance(const struct tries_entry *entry, size_t distance,
			    void *context)
{
	return collect(&(struct tries_entry){ entry->key, entry->size,
					      (void *)distance },
		       context);
}

static void try_distances(METADATA, const struct tries *tries,
			  struct word query, size_t most)
{
	unsigned int flags = below(4) ? TRIES_TRANSPOSE : 0;
	struct word like = query;
	size_t i;

	if (like.length > 1) {
		i = below(like.length - 1);
		like.letter[i] = query.letter[i + 1];
		like.letter[i + 1] = query.letter[i];
		query = first_letters(&like, like.length);
	}
	for (i = 0; i < model.count; i++) {
		like = model.word[i];
		like.value = levenshtein(&like, &query, flags);
		if ((size_t)like.value <= most)
			wanted.word[wanted.count++] = like;
	}
	check_listing(_metadata, tries,
		      UNTIL_IT_WORKS(tries_similar_with(tries, query.bytes,
							query.size, most, flags,
							collect_distance, NULL),
				     got.count = 0));
}

static void try_similar(METADATA, const struct tries *tries)
{
	size_t distance = below(20) ? below(4) : SIZE_MAX, i;
	struct word query = random_word();

	for (i = 0; i < model.count; i++)
		if (levenshtein(&model.word[i], &query, false) <= distance)
			wanted.word[wanted.count++] = model.word[i];
	CHECK_LISTING(tries_similar, query.bytes, query.size, distance);
	try_distances(_metadata, tries, query, distance);
}

static struct word want_prefixed(size_t letters)
{
	struct word word = random_word(), prefix = first_letters(&word, letters);
	size_t i;

	for (i = 0; i < model.count; i++)
		if (model.word[i].size >= prefix.size &&
		    !memcmp(model.word[i].bytes, prefix.bytes, prefix.size))
			wanted.word[wanted.count++] = model.word[i];
	return prefix;
}

static double weigh_all_but_sevens(void *value, void *calls)
{
	if (calls)
		++*(size_t *)calls;
	return (intptr_t)value % 7 ? (double)(intptr_t)value : NAN;
}

static int by_weight(const void *a, const void *b)
{
	const struct word *x = a, *y = b;

	return !(x->value % 7) - !(y->value % 7) ?:
		       y->value - x->value	 ?:
						   by_key(a, b);
}

static void try_top(METADATA, const struct tries *tries)
{
	size_t count = below(10) ? below(12) : SIZE_MAX;
	struct word prefix = want_prefixed(below(3));

	qsort(wanted.word, wanted.count, sizeof(prefix), by_weight);
	while (wanted.count && (wanted.count > count ||
				!(wanted.word[wanted.count - 1].value % 7)))
		wanted.count--;
	CHECK_LISTING(tries_top, prefix.bytes, prefix.size, count);
}

static void try_complete(METADATA, const struct tries *tries)
{
	struct word prefix = want_prefixed(below(LETTERS_MAX)),
		    *common = wanted.word;
	const struct word *key;

	for (; wanted.count > 1; wanted.count--)
		while (common->length > wanted.word[wanted.count - 1].length ||
		       memcmp(common->letter, wanted.word[wanted.count - 1].letter,
			      common->length))
			*common = first_letters(common, common->length - 1);
	key = model_find(common);
	common->value = key ? key->value : 0;
	CHECK_LISTING(tries_complete, prefix.bytes, prefix.size);
}

static struct tries_span save(METADATA, const struct tries *tries)
{
	size_t size;
	char *bytes;
	FILE *out = open_memstream(&bytes, &size);

	ASSERT_EQ(0, UNTIL_IT_WORKS(tries_save(tries, out, NULL, NULL),
				    rewind(out)));
	fclose(out);
	return (struct tries_span){ bytes, size };
}

static struct tries *load(METADATA, const char *name,
			  const char *const *options, struct tries_span file)
{
	struct tries *tries;
	int err;

	ASSERT_EQ(0, tries_new(&tries, name, options, &failing, NULL));
	fail_allocation(1 + below(model.count / 16));
	err = tries_load(tries, file.bytes, file.size, NULL, NULL, NULL);
	fail_allocation(0);
	if (err) {
		ASSERT_EQ(-ENOMEM, err);
		ASSERT_EQ(0, tries_count(tries));
		ASSERT_EQ(0, tries_load(tries, file.bytes, file.size, NULL,
					NULL, NULL));
	}
	free((void *)file.bytes);
	return tries;
}

/* By way of its own kind, and then of another. */
static void try_saving(METADATA, const struct tries *original, const char *name)
{
	struct tries *copy = load(_metadata, name, language->options,
				  save(_metadata, original));
	struct tries *tries = load(_metadata, "burst-trie", NULL,
				   save(_metadata, copy));

	wanted = model;
	CHECK_LISTING(tries_prefixed, "", 0);
	tries_free(copy);
	tries_free(tries);
}

/* A lone first byte of a letter may be completed to the whole letter. */
static bool has_lone_first_bytes(void)
{
	return !*language->letter[0];
}

static void ask(METADATA, const struct tries *tries)
{
	int i;

	ASSERT_TRUE(dictionary_is_sound(tries));
	for (i = 0; i < QUERIES; i++) {
		try_similar(_metadata, tries);
		try_top(_metadata, tries);
		if (!has_lone_first_bytes())
			try_complete(_metadata, tries);
	}
}

/* Returns false if the structure does not take the language's options. */
static bool agrees(METADATA, const char *name)
{
	struct tries *tries;

	if (tries_new(&tries, name, language->options, &failing, NULL))
		return false;
	model.count = 0;
	while (model.count < below(2) * WORDS / 2 + 50)
		insert_one(_metadata, tries);
	tries_weigh(tries, weigh_all_but_sevens, NULL);
	while (model.count < WORDS)
		insert_one(_metadata, tries);
	ask(_metadata, tries);
	while (model.count > WORDS / 3)
		delete_one(_metadata, tries);
	ask(_metadata, tries);
	try_saving(_metadata, tries, name);
	tries_free(tries);
	ASSERT_EQ(0, memory.bytes);
	return true;
}

FIXTURE(words){};

FIXTURE_SETUP(words)
{
}

FIXTURE_TEARDOWN(words)
{
}

TEST_F_TIMEOUT(words, every_dictionary_agrees_with_brute_force, SECONDS)
{
	size_t index;

	for (language = languages; language < languages + ARRAY_SIZE(languages);
	     language++) {
		int takers = 0;

		for_each_structure(index, "dictionary") {
			printf("# %s in language %td\n",
			       tries_structure(index)->name,
			       language - languages);
			takers += agrees(_metadata, tries_structure(index)->name);
		}
		ASSERT_GT(takers, 0);
	}
}

/* It has the most code of its own, and a shape that depends on the order of changes. */
TEST_F_TIMEOUT(words, burst_trie_does_so_again_and_again, SECONDS)
{
	int round;

	for (round = 0; round < 60; round++) {
		language = &languages[round % 4];
		ASSERT_TRUE(agrees(_metadata, "burst-trie"));
	}
}

static int count_key(const struct tries_entry *entry, void *count)
{
	++*(size_t *)count;
	return 0;
}

static int stop(const struct tries_entry *entry, void *count)
{
	return ++*(size_t *)count + 41;
}

/* So that the table and the walk need memory of their own. */
TEST_F_TIMEOUT(words, long_keys_without_memory, SECONDS)
{
	static u8 key[5000];
	struct tries *tries;
	size_t index, found;

	for_each_structure(index, "dictionary") {
		ASSERT_EQ(0, tries_new(&tries, tries_structure(index)->name,
				       NULL, &failing, NULL));
		for (found = 0; found < 4; found++) {
			memset(key, 'a', sizeof(key));
			memset(key + 300, 'b', found);
			ASSERT_EQ(0, tries_insert(tries, key, sizeof(key), NULL,
						  NULL));
		}
		found = 0;
		if (tries->sampling == SAMPLE_LEFT) {
			ASSERT_EQ(0,
				  UNTIL_IT_WORKS(tries_similar(tries, key,
							       sizeof(key), 1,
							       count_key, &found),
						 found = 0));
			ASSERT_EQ(2, found);
			found = 0;
			ASSERT_EQ(42, tries_similar(tries, key, sizeof(key), 1,
						    stop, &found));
			found = 0;
			ASSERT_EQ(-EINVAL,
				  tries_top(tries, "", 0, 3, stop, &found));
			tries_weigh(tries, NULL, NULL);
			ASSERT_EQ(42, tries_top(tries, "", 0, 3, stop, &found));
		}
		tries_free(tries);
		ASSERT_EQ(0, memory.bytes);
	}
}

/* It depends on the keys and on their order. */
static int digest_key(const struct tries_entry *entry, void *context)
{
	u64 *digest = context;
	size_t i;

	for (i = 0; i <= entry->size; i++)
		*digest = *digest * 1000003 +
			  (i < entry->size ? ((const u8 *)entry->key)[i] : 256);
	return 0;
}

/* About @length of the first two letters in turn, with a few edits. Returns the size. */
static size_t edited_key(char *key, const char *const letter[3], size_t length)
{
	char *end = key;
	size_t i;

	for (i = 0; i < length; i++) {
		if (!below(length))
			end = stpcpy(end, letter[below(3)]);
		if (below(length))
			end = stpcpy(end, letter[i % 2]);
	}
	return end - key;
}

/* Up to the longest query and the greatest distance that the automaton takes, and past them. */
TEST_F_TIMEOUT(words, similar_by_automaton_agrees_with_the_table, SECONDS)
{
	static const char *const letters[][3] = { { "a", "b", "c" },
						  { "😀", "😁", "𝄞" },
						  { "a", "é", "\xa9" } };
	static const size_t lengths[] = { 6, AUTOMATON_LENGTH_MAX };
	char key[8 * AUTOMATON_LENGTH_MAX + 1];
	struct tries *tries[2];
	size_t round, size, i, j;

	for (round = 0; round < ARRAY_SIZE(letters) * ARRAY_SIZE(lengths);
	     round++) {
		const char *const *letter = letters[round / ARRAY_SIZE(lengths)];
		size_t length = lengths[round % ARRAY_SIZE(lengths)];

		ASSERT_EQ(0, tries_new(&tries[0], "burst-trie", NULL, NULL, NULL));
		ASSERT_EQ(0, tries_new(&tries[1], "tst", NULL, NULL, NULL));
		for (i = 0; i < 1000; i++) {
			size = edited_key(key, letter, length);
			for (j = 0; j < 2; j++)
				ASSERT_LE(0, tries_insert(tries[j], key, size,
							  NULL, NULL));
		}
		for (i = 0; i < 50; i++) {
			size_t distance = i % (AUTOMATON_DISTANCE_MAX + 2);
			u64 digest[2] = {};

			size = edited_key(key, letter, length);
			for (j = 0; j < 2; j++)
				ASSERT_EQ(0, tries_similar(tries[j], key, size,
							   distance, digest_key,
							   &digest[j]));
			ASSERT_EQ(digest[1], digest[0]);
		}
		tries_free(tries[0]);
		tries_free(tries[1]);
	}
}

/* Even as the heaviest keep going, which would leave stale weights above them. */
TEST_F_TIMEOUT(words, top_of_a_burst_trie_reads_few_values, SECONDS)
{
	size_t calls, found = 0;
	struct tries *tries;
	intptr_t i;
	char key[16];

	ASSERT_EQ(0, tries_new(&tries, "burst-trie", NULL, NULL, NULL));
	tries_weigh(tries, weigh_all_but_sevens, &calls);
	for (i = 0; i < 40000; i++)
		ASSERT_EQ(0, tries_insert(tries, key,
					  sprintf(key, "k%d",
						  (int)(i * 7919 % 40000)),
					  (void *)i, NULL));
	for (i = 20000; i < 40000; i++) {
		sprintf(key, "k%d", (int)(i * 7919 % 40000));
		ASSERT_EQ(1, i % 2 ? tries_delete(tries, key, strlen(key), NULL) :
				     tries_insert(tries, key, strlen(key),
						  (void *)1, NULL));
	}
	calls = 0;
	ASSERT_EQ(0, tries_top(tries, "k", 1, 10, count_key, &found));
	ASSERT_EQ(10, found);
	ASSERT_LT(calls, 1000);
	tries_free(tries);
}

TEST_F(words, load_names_what_is_wrong)
{
	struct tries_span file;
	struct tries *tries;
	const char *why;
	size_t at;
	u8 *bytes;

	ASSERT_EQ(0, tries_new(&tries, "burst-trie", NULL, NULL, NULL));
	ASSERT_EQ(0, tries_insert(tries, "key", 3, (void *)-5, NULL));
	file = save(_metadata, tries);
	bytes = (u8 *)file.bytes;
	ASSERT_EQ(1, tries_delete(tries, "key", 3, NULL));
	for (at = 0; at < file.size; at++) {
		EXPECT_EQ(-EBADMSG,
			  tries_load(tries, bytes, at, NULL, NULL, NULL));
		bytes[at] ^= 2;
		EXPECT_EQ(at / 4 == 2 ? -EPROTONOSUPPORT : -EBADMSG,
			  tries_load(tries, bytes, file.size, NULL, NULL, &why));
		EXPECT_NE(NULL, strstr(why, at / 4 == 2 ? "newer" : "damaged"));
		bytes[at] ^= 2;
	}
	EXPECT_EQ(0, tries_count(tries));
	free(bytes);
	tries_free(tries);
}

TEST_HARNESS_MAIN
