// SPDX-License-Identifier: GPL-2.0
/* Every dictionary and variant against a sorted array, with each allocation failed in turn. */

#include <pthread.h>

#include "common.h"
#include "dictionary/dictionary.h"
#include "utf8.h"

#define STEPS 700
#define KEY_MAX 12
#define KEYS_MAX (STEPS * 8)
#define MANY_KEYS 6000
#define MEGABYTE (1 << 20)
#define SMALL_STACK (256 << 10)

struct item {
	u8 key[KEY_MAX];
	size_t size;
	void *value;
};

struct items {
	size_t count;
	struct item item[KEYS_MAX];
};

/* @letters are what keys are made of. */
struct trial {
	const char *name;
	const char *const *options;
	const char *letters;
	size_t letter_count;
	bool is_sampled;
	struct tries *tries;
	struct items model, wanted, got;
};

static int compare_items(const void *a, const void *b)
{
	const struct item *x = a, *y = b;
	size_t i;

	for (i = 0; i < x->size && i < y->size; i++)
		if (x->key[i] != y->key[i])
			return x->key[i] - y->key[i];
	return (int)x->size - (int)y->size;
}

static size_t model_rank(const struct items *model, const struct item *item)
{
	size_t rank = 0;

	while (rank < model->count && compare_items(&model->item[rank], item) < 0)
		rank++;
	return rank;
}

static struct item *model_find(struct items *model, const struct item *item)
{
	return bsearch(item, model->item, model->count, sizeof(*item),
		       compare_items);
}

static void model_insert(struct items *model, const struct item *item)
{
	struct item *at = &model->item[model_rank(model, item)];

	if (!model_find(model, item))
		memmove(at + 1, at,
			(model->item + model->count++ - at) * sizeof(*at));
	*at = *item;
}

/* Most keys are another's, cut short or made longer, so that they share much. */
static struct item random_item(const struct trial *trial)
{
	struct item item = {};
	size_t more = below(4);

	if (trial->model.count && below(8))
		item = trial->model.item[below(trial->model.count)];
	if (below(2))
		item.size = below(item.size + 1);
	for (; more && item.size < KEY_MAX; more--)
		item.key[item.size++] =
			trial->letters ?
				trial->letters[below(trial->letter_count)] :
				below(256);
	item.value = (void *)(uintptr_t)below(1000);
	return item;
}

static int collect(const struct tries_entry *entry, void *context)
{
	struct items *items = context;
	struct item *item = &items->item[items->count++];

	*item = (struct item){ .size = entry->size, .value = entry->value };
	memcpy(item->key, entry->key, entry->size);
	return 0;
}

static void want(struct trial *trial, const struct item *item)
{
	trial->wanted.item[trial->wanted.count++] = *item;
}

static void check_listing(METADATA, struct trial *trial, int result,
			  bool needs_order)
{
	size_t i;

	ASSERT_EQ(needs_order && trial->is_sampled ? -EOPNOTSUPP : 0, result);
	if (!needs_order)
		qsort(trial->got.item, trial->got.count, sizeof(struct item),
		      compare_items);
	ASSERT_EQ(result ? 0 : trial->wanted.count, trial->got.count);
	for (i = 0; i < trial->got.count; i++) {
		ASSERT_EQ(0, compare_items(&trial->wanted.item[i],
					   &trial->got.item[i]));
		ASSERT_EQ(trial->wanted.item[i].value, trial->got.item[i].value);
	}
	trial->wanted.count = 0;
	trial->got.count = 0;
}

#define LISTED(call, ...)                                                       \
	UNTIL_IT_WORKS(call(trial->tries, ##__VA_ARGS__, collect, &trial->got), \
		       trial->got.count = 0)

static void check_all(METADATA, struct trial *trial)
{
	size_t i;

	ASSERT_TRUE(dictionary_is_sound(trial->tries));
	ASSERT_EQ(trial->model.count, tries_count(trial->tries));
	for (i = 0; i < trial->model.count; i++)
		want(trial, &trial->model.item[i]);
	check_listing(_metadata, trial, LISTED(tries_scan), false);
}

static char *picture_of(const struct tries *tries)
{
	size_t size;
	char *text;
	FILE *out = open_memstream(&text, &size);

	tries_draw(tries, out);
	fclose(out);
	return text;
}

static void check_unchanged(METADATA, struct trial *trial, const char *picture)
{
	char *now = picture_of(trial->tries);

	ASSERT_STREQ(picture, now);
	free(now);
	check_all(_metadata, trial);
}

/* One insert in some is tried without memory, as looking afterwards is slow. */
static void try_insert(METADATA, struct trial *trial, const struct item *item)
{
	const struct item *had = model_find(&trial->model, item);
	char *picture = below(12) ? NULL : picture_of(trial->tries);
	void *old = NULL;
	int result;

	if (picture)
		result = UNTIL_IT_WORKS(tries_insert(trial->tries, item->key,
						     item->size, item->value,
						     &old),
					check_unchanged(_metadata, trial,
							picture));
	else
		result = tries_insert(trial->tries, item->key, item->size,
				      item->value, &old);
	free(picture);
	ASSERT_EQ(!!had, result);
	ASSERT_EQ(had ? had->value : NULL, old);
	model_insert(&trial->model, item);
}

/* It must work even when it gets no memory. */
static void try_delete(METADATA, struct trial *trial, const struct item *item)
{
	struct item *had = model_find(&trial->model, item);
	void *value = NULL;

	fail_allocation(below(3));
	ASSERT_EQ(!!had,
		  tries_delete(trial->tries, item->key, item->size, &value));
	fail_allocation(0);
	ASSERT_EQ(had ? had->value : NULL, value);
	if (had)
		memmove(had, had + 1,
			(trial->model.item + --trial->model.count - had) *
				sizeof(*had));
}

static void try_join(METADATA, struct trial *trial)
{
	struct item more[4];
	struct tries *other;
	size_t i;

	ASSERT_EQ(0, tries_new(&other, below(2) ? "tst" : "multiway-random",
			       NULL, NULL, NULL));
	for (i = 0; i < ARRAY_SIZE(more); i++) {
		more[i] = random_item(trial);
		tries_insert(other, more[i].key, more[i].size, more[i].value,
			     NULL);
	}
	ASSERT_EQ(0, UNTIL_IT_WORKS(tries_join(trial->tries, other),
				    check_all(_metadata, trial)));
	tries_free(other);
	for (i = 0; i < ARRAY_SIZE(more); i++)
		model_insert(&trial->model, &more[i]);
}

static bool has_prefix(const struct item *item, const struct item *prefix)
{
	return item->size >= prefix->size &&
	       !memcmp(item->key, prefix->key, prefix->size);
}

/* The bytes of as many letters of UTF-8 as fit in @most. */
static size_t whole_letters(const struct item *item, size_t most)
{
	size_t size = 0, next = 0;

	while (next <= most && (size = next) < item->size)
		next += utf8_length(item->key + size, item->size - size) ?: 1;
	return size;
}

static void try_prefix(METADATA, struct trial *trial, const struct item *prefix)
{
	struct item common = {}, *found;
	bool any;
	size_t i;

	for (i = 0; i < trial->model.count; i++) {
		if (!has_prefix(&trial->model.item[i], prefix))
			continue;
		want(trial, &trial->model.item[i]);
		for (common = trial->wanted.item[0];
		     !has_prefix(&trial->model.item[i], &common);)
			common.size--;
	}
	any = trial->wanted.count;
	if (any && !model_find(&trial->model, &common))
		common.size =
			max(prefix->size,
			    min(whole_letters(trial->wanted.item, common.size),
				whole_letters(trial->wanted.item +
						      trial->wanted.count - 1,
					      common.size)));
	check_listing(_metadata, trial,
		      LISTED(tries_prefixed, prefix->key, prefix->size), true);

	found = model_find(&trial->model, &common);
	common.value = found ? found->value : NULL;
	if (any)
		want(trial, &common);
	check_listing(_metadata, trial,
		      LISTED(tries_complete, prefix->key, prefix->size), true);
}

static void try_order(METADATA, struct trial *trial, const struct item *query)
{
	size_t first = below(trial->model.count + 2), count = below(5), rank,
	       length = 0, i;
	const struct item *longest = NULL;
	void *value = NULL;
	int result;

	for (i = first; i < first + count && i < trial->model.count; i++)
		want(trial, &trial->model.item[i]);
	check_listing(_metadata, trial, LISTED(tries_select, first, count), true);

	result = UNTIL_IT_WORKS(tries_longest_prefix(trial->tries, query->key,
						     query->size, &length, &value),
				(void)0);
	ASSERT_EQ(trial->is_sampled ? -EOPNOTSUPP : 0,
		  tries_rank(trial->tries, query->key, query->size, &rank));
	if (trial->is_sampled) {
		ASSERT_EQ(-EOPNOTSUPP, result);
		return;
	}
	ASSERT_EQ(model_rank(&trial->model, query), rank);
	for (i = 0; i < trial->model.count; i++)
		if (has_prefix(query, &trial->model.item[i]))
			longest = &trial->model.item[i];
	ASSERT_EQ(!!longest, result);
	ASSERT_EQ(longest ? longest->size : 0, length);
	ASSERT_EQ(longest ? longest->value : NULL, value);
}

static void try_match(METADATA, struct trial *trial, struct item pattern)
{
	int wildcard = below(2) ? '?' : -1;
	size_t distance = below(3), i, at;

	if (pattern.size)
		pattern.key[below(pattern.size)] = '?';
	for (i = 0; i < trial->model.count; i++) {
		const struct item *item = &trial->model.item[i];
		size_t differ = 0;

		for (at = 0; at < pattern.size; at++)
			differ += pattern.key[at] != wildcard &&
				  pattern.key[at] != item->key[at];
		if (item->size == pattern.size && differ <= distance)
			want(trial, item);
	}
	check_listing(_metadata, trial,
		      LISTED(tries_match, pattern.key, pattern.size, wildcard,
			     distance),
		      false);
}

static void take_step(METADATA, struct trial *trial, u32 percent_deletes)
{
	struct item item = random_item(trial),
		    *had = model_find(&trial->model, &item);
	void *value = NULL;

	ASSERT_EQ(!!had, tries_find(trial->tries, item.key, item.size, &value));
	ASSERT_EQ(had ? had->value : NULL, value);
	try_prefix(_metadata, trial, &item);
	try_order(_metadata, trial, &item);
	if (!below(4))
		try_match(_metadata, trial, item);

	if (below(100) >= percent_deletes) {
		try_insert(_metadata, trial, &item);
	} else {
		if (trial->model.count && below(4))
			item = trial->model.item[below(trial->model.count)];
		try_delete(_metadata, trial, &item);
	}
	if (!below(150))
		try_join(_metadata, trial);
	if (!below(20))
		check_all(_metadata, trial);
}

/* It grows, and then shrinks to nothing or is freed full. */
static void run_trial(METADATA, struct trial *trial)
{
	int step;

	trial->model.count = 0;
	ASSERT_EQ(0, UNTIL_IT_WORKS(tries_new(&trial->tries, trial->name,
					      trial->options, &failing, NULL),
				    (void)0));
	trial->is_sampled = trial->tries->sampling != SAMPLE_LEFT;
	for (step = 0; step < STEPS / 2; step++)
		take_step(_metadata, trial, 15);
	check_all(_metadata, trial);
	for (step = below(2) * STEPS; step && trial->model.count; step--)
		take_step(_metadata, trial, 90);
	check_all(_metadata, trial);
	tries_free(trial->tries);
	ASSERT_EQ(0, memory.bytes);
}

/* Returns false if the structure does not take these options. */
static bool conforms(METADATA, const char *name, const char *const *options)
{
	static struct trial trial;
	const char *const *option;
	const char *alphabet = options && *options ?
				       option_value(*options, "alphabet") :
				       NULL;

	if (tries_new(&trial.tries, name, options, NULL, NULL))
		return false;
	tries_free(trial.tries);
	printf("# %s", name);
	for (option = options; option && *option; option++)
		printf(" %s", *option);
	putchar('\n');
	trial.name = name;
	trial.options = options;
	trial.letters = alphabet ?: "\0\0\1a\x80\xff";
	trial.letter_count = alphabet ? strlen(alphabet) : 6;
	run_trial(_metadata, &trial);
	trial.letters = NULL;
	if (!options)
		run_trial(_metadata, &trial);
	return true;
}

/* Those are multiway-trie with an option of their own. */
static bool is_multiway_with_option(const char *name)
{
	return !strncmp(name, "multiway-", 9) && !strstr(name, "-trie") &&
	       !strstr(name, "-dst");
}

static void each_with(METADATA, const char *const (*options)[4], size_t count)
{
	size_t index, i;

	for (i = 0; i < count; i++) {
		int takers = 0;

		for_each_structure(index, "dictionary") {
			const char *name = tries_structure(index)->name;

			if (!is_multiway_with_option(name))
				takers += conforms(_metadata, name, options[i]);
		}
		ASSERT_GT(takers, 0);
	}
}

FIXTURE(dictionaries){};

FIXTURE_SETUP(dictionaries)
{
}

FIXTURE_TEARDOWN(dictionaries)
{
}

TEST_F_TIMEOUT(dictionaries, as_listed, SECONDS)
{
	size_t index;

	for_each_structure(index, "dictionary")
		ASSERT_TRUE(conforms(_metadata, tries_structure(index)->name,
				     NULL));
}

TEST_F_TIMEOUT(dictionaries, with_other_digits, SECONDS)
{
	static const char *const options[][4] = {
		{ "alphabet=01" },
		{ "alphabet=0123456789" },
		{ "alphabet=acgt", "radix=3" },
		{ "alphabet=ab", "radix=3" },
		{ "radix=10" },
		{ "radix=16", "root=2" },
	};

	each_with(_metadata, options, ARRAY_SIZE(options));
}

TEST_F_TIMEOUT(dictionaries, with_digits_of_several_characters, SECONDS)
{
	static const char *const options[][4] = {
		{ "alphabet=01", "radix=4" },
		{ "alphabet=01", "radix=8", "root=2" },
		{ "alphabet=0123456789", "radix=100", "form=hash" },
		{ "alphabet=0123456789", "radix=1000", "form=bits" },
		{ "alphabet=abcdefghijklmnopqrstuvwxyz", "radix=729" },
		{ "alphabet=acgt", "radix=8" },
		{ "alphabet=abc", "radix=27", "levels=3" },
		{ "alphabet=01", "radix=1048576", "form=tree" },
		{ "alphabet=ab", "radix=16", "sampling=ends" },
		{ "radix=512", "root=1" },
		{ "radix=65536", "form=chain" },
	};

	each_with(_metadata, options, ARRAY_SIZE(options));
}

TEST_F_TIMEOUT(dictionaries, in_every_form_and_sampling, SECONDS)
{
	static const char *const options[][4] = {
		{ "form=chain", "radix=4" },
		{ "form=tree" },
		{ "form=bits", "radix=5" },
		{ "form=hash" },
		{ "sampling=right", "radix=16" },
		{ "sampling=ends" },
		{ "sampling=random", "seed=7" },
		{ "sampling=4" },
		{ "alphabet=01", "sampling=3,1,20,2", "radix=4" },
		{ "sampling=5,2", "levels=4" },
		{ "levels=1" },
		{ "levels=2", "sampling=right" },
		{ "levels=9", "radix=2" },
		{ "radix=2", "sampling=3,30" },
		{ "root=1" },
	};

	each_with(_metadata, options, ARRAY_SIZE(options));
}

static int note_size(const struct tries_entry *entry, void *size)
{
	*(size_t *)size = entry->size;
	return 0;
}

/*
 * Less will do for a bitwise trie with no skips, and for those that are
 * multiway-trie with an option: they still get more levels than the stack has room for.
 */
static size_t bytes_to_share(const char *name)
{
	return is_multiway_with_option(name) || !strcmp(name, "binary-trie") ?
		       MEGABYTE / 16 :
		       MEGABYTE - 1;
}

/* Two that part after that many bytes, and a prefix of both. */
static void try_long_keys(METADATA, const char *name, u8 *key)
{
	size_t shared = bytes_to_share(name), size = 0;
	uint64_t figure[TRIES_BYTES];
	struct tries *tries;

	ASSERT_EQ(0, tries_new(&tries, name, NULL, &failing, NULL));
	ASSERT_EQ(0, tries_insert(tries, key, MEGABYTE, key, NULL));
	key[shared] ^= 1;
	ASSERT_EQ(0, tries_find(tries, key, MEGABYTE, NULL));
	ASSERT_EQ(0, tries_insert(tries, key, MEGABYTE, key, NULL));
	ASSERT_EQ(0, tries_insert(tries, key, shared - 1, key, NULL));
	if (tries->sampling == SAMPLE_LEFT) {
		ASSERT_EQ(0, tries_complete(tries, key, shared, note_size, &size));
		ASSERT_EQ(shared, size);
		ASSERT_EQ(1,
			  tries_longest_prefix(tries, key, shared, &size, NULL));
		ASSERT_EQ(shared - 1, size);
	}
	ASSERT_EQ(0, tries_measure(tries, figure, ARRAY_SIZE(figure)));
	ASSERT_EQ(1, tries_delete(tries, key, MEGABYTE, NULL));
	key[shared] ^= 1;
	ASSERT_EQ(1, tries_find(tries, key, MEGABYTE, NULL));
	tries_free(tries);
	ASSERT_EQ(0, memory.bytes);
}

static void *try_all_long_keys(void *metadata)
{
	u8 *key = calloc(1, MEGABYTE);
	size_t index;

	for_each_structure(index, "dictionary")
		try_long_keys(metadata, tries_structure(index)->name, key);
	free(key);
	return metadata;
}

TEST_F_TIMEOUT(dictionaries, with_keys_of_a_megabyte_on_a_small_stack, SECONDS)
{
	pthread_attr_t small;
	pthread_t thread;
	void *result;

	pthread_attr_init(&small);
	pthread_attr_setstacksize(&small, SMALL_STACK);
	ASSERT_EQ(0,
		  pthread_create(&thread, &small, try_all_long_keys, _metadata));
	pthread_join(thread, &result);
	ASSERT_EQ(_metadata, result);
}

/* Deep enough that a walk needs memory of its own, which may fail. */
TEST_F_TIMEOUT(dictionaries, deep_ones_without_memory, SECONDS)
{
	struct tries *tries;
	u8 key[300] = {};
	size_t index, size;

	for_each_structure(index, "dictionary") {
		ASSERT_EQ(0, tries_new(&tries, tries_structure(index)->name,
				       NULL, &failing, NULL));
		for (size = sizeof(key); size; size -= 5)
			ASSERT_EQ(0, UNTIL_IT_WORKS(tries_insert(tries, key, size,
								 NULL, NULL),
						    (void)0));
		ASSERT_EQ(0, UNTIL_IT_WORKS(tries_scan(tries, note_size, &size),
					    (void)0));
		ASSERT_TRUE(dictionary_is_sound(tries));
		tries_free(tries);
		ASSERT_EQ(0, memory.bytes);
	}
}

/* Distinct numbers give distinct keys, since the factor is odd. */
static u32 scattered(u32 number)
{
	return number * 0x9e3779b1U;
}

static void check_numbers(METADATA, const struct tries *tries, const bool *has)
{
	size_t count = 0;
	u32 i;

	for (i = 0; i < MANY_KEYS; count += has[i++])
		ASSERT_EQ(has[i], tries_find(tries, &(u32){ scattered(i) },
					     sizeof(u32), NULL));
	ASSERT_EQ(count, tries_count(tries));
	ASSERT_TRUE(dictionary_is_sound(tries));
}

/* Large enough that nodes come in chunks, which may fail, are used again, and go back. */
TEST_F_TIMEOUT(dictionaries, large_ones_grow_and_shrink, SECONDS)
{
	static const char *const names[] = { "dst", "binary-trie", "patricia",
					     "tst" };
	bool has[MANY_KEYS] = {};
	size_t index, empty;
	struct tries *tries;
	u32 step, i, key;

	for (index = 0; index < ARRAY_SIZE(names); index++) {
		ASSERT_EQ(0,
			  tries_new(&tries, names[index], NULL, &failing, NULL));
		empty = memory.bytes;
		for (step = 0; step < 4 * MANY_KEYS; step++) {
			i = below(MANY_KEYS);
			key = scattered(i);
			ASSERT_EQ(has[i],
				  tries_delete(tries, &key, sizeof(key), NULL));
			if (!has[i])
				ASSERT_EQ(0,
					  UNTIL_IT_WORKS(tries_insert(tries, &key,
								      sizeof(key),
								      NULL, NULL),
							 (void)0));
			has[i] = !has[i];
		}
		ASSERT_NE(NULL, tries->pool.chunks);
		check_numbers(_metadata, tries, has);
		for (i = 0; i < MANY_KEYS; has[i++] = false)
			ASSERT_EQ(has[i],
				  tries_delete(tries, &(u32){ scattered(i) },
					       sizeof(u32), NULL));
		ASSERT_EQ(empty, memory.bytes);
		tries_free(tries);
	}
}

TEST_F(dictionaries, refuse_options_that_cannot_apply)
{
	static const struct {
		const char *name, *options[3], *cause;
	} cases[] = {
		{ "multiway-trie", { "alphabet=01", "radix=7" }, "no whole number" },
		{ "tst", { "alphabet=0123456789", "radix=16" }, "no whole number" },
		{ "multiway-dst", { "radix=729" }, "26 or 27 letters" },
		{ "multiway-trie", { "radix=2097152" }, "from 2 to 1048576" },
		{ "tst-root2", { "radix=65536" }, "too large for a root" },
		{ "multiway-trie", { "seed=1" }, "only for random" },
		{ "multiway-random",
		  { "seed=1", "sampling=left" },
		  "only for random" },
		{ "multiway-trie", { "levels=1", "form=hash" }, "one bucket" },
		{ "multiway-buckets", { "sampling=4,3,2,1" }, "more levels" },
		{ "multiway-trie",
		  { "alphabet=01", "alphabet=012" },
		  "two alphabets" },
		{ "multiway-trie", { "radix=4", "radix=16" }, "given twice" },
		{ "existence-trie", { "sampling=2,1" }, "stores its keys" },
		{ "multiway-trie", { "sampling=2,1,2" }, "different positions" },
		{ "multiway-trie", { "sampling=0,1" }, "from 1" },
		{ "multiway-trie", { "sampling=2," }, "as in 3,1,2" },
		{ "multiway-trie", { "sampling=-1" }, "as in 3,1,2" },
		{ "multiway-trie", { "sampling=2;1" }, "as in 3,1,2" },
		{ "multiway-trie", { "sampling=4294967297" }, "as in 3,1,2" },
	};
	struct tries *tries;
	const char *why;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_EQ(-EINVAL, tries_new(&tries, cases[i].name,
					     cases[i].options, NULL, &why));
		EXPECT_NE(NULL, strstr(why, cases[i].cause));
	}
}

TEST_F(dictionaries, refuse_what_they_cannot_take)
{
	struct tries_entry entry[] = { { "01", 2 }, { "02", 2 } };
	struct tries *tries;
	const char *why;

	EXPECT_EQ(-ENOENT, tries_new(&tries, "suffix-tree", NULL, NULL, &why));
	EXPECT_EQ(-EINVAL,
		  tries_new(&tries, "patricia",
			    (const char *[]){ "radix=4", NULL }, NULL, &why));
	EXPECT_STREQ("this structure has a radix of its own", why);
	ASSERT_EQ(0, tries_new(&tries, "patricia",
			       (const char *[]){ "alphabet=01", NULL }, NULL,
			       NULL));
	EXPECT_EQ(-EILSEQ, tries_insert_all(tries, entry, 2));
	EXPECT_EQ(-E2BIG, tries_insert(tries, "", TRIES_KEY_MAX + 1, NULL, NULL));
	EXPECT_EQ(0, tries_count(tries));
	EXPECT_EQ(0, tries_insert(tries, NULL, 0, NULL, NULL));
	EXPECT_EQ(1, tries_find(tries, "", 0, NULL));
	tries_free(tries);
}

TEST_HARNESS_MAIN
