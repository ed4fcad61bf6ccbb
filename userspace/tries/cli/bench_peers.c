// SPDX-License-Identifier: GPL-2.0

#include <endian.h>
#include <search.h>
#include <stdlib.h>

#include "bench_peers.h"

#define JUDY_LIBRARY "libJudy.so.1"

/* A string's length is found here, since the peers must find it too. */
static inline struct tries_span span_of(const struct keys *keys, size_t i,
					u32 *room)
{
	if (!keys->number)
		return (struct tries_span){ keys->text[i], strlen(keys->text[i]) };
	*room = htobe32(keys->number[i]);
	return (struct tries_span){ room, sizeof(*room) };
}

static void *our_build(const char *name, const struct keys *keys)
{
	struct tries *tries;
	int err = tries_new(&tries, name, NULL, NULL, NULL);
	size_t i;
	u32 room;

	for (i = 0; err >= 0 && i < keys->count; i++) {
		struct tries_span key = span_of(keys, i, &room);

		err = tries_insert(tries, key.bytes, key.size, keys->text[i],
				   NULL);
	}
	if (err >= 0)
		return tries;
	tries_free(tries);
	return NULL;
}

static size_t our_find(void *tries, const struct keys *keys)
{
	size_t found = 0, i;
	u32 room;

	for (i = 0; i < keys->count; i++) {
		struct tries_span key = span_of(keys, i, &room);
		void *value = NULL;

		tries_find(tries, key.bytes, key.size, &value);
		found += !!value;
	}
	return found;
}

static int count_entry(const struct tries_entry *entry, void *count)
{
	*(size_t *)count += !!entry->value;
	return 0;
}

static size_t our_list(void *tries, const struct keys *prefixes)
{
	size_t found = 0, i;

	for (i = 0; i < prefixes->count; i++)
		if (tries_prefixed(tries, prefixes->text[i],
				   strlen(prefixes->text[i]), count_entry, &found))
			return 0;
	return found;
}

static void our_free(void *tries, const struct keys *keys)
{
	tries_free(tries);
}

const struct contender ours = { NULL, our_build, our_find, our_list, our_free };

/* An integer is kept in the pointer itself. */
static int compare_numbers(const void *a, const void *b)
{
	return ((uintptr_t)a > (uintptr_t)b) - ((uintptr_t)a < (uintptr_t)b);
}

static void *tree_build(const char *name, const struct keys *keys)
{
	void *tree = NULL;
	size_t i;

	for (i = 0; i < keys->count; i++) {
		if (keys->number)
			tsearch((void *)(uintptr_t)keys->number[i], &tree,
				compare_numbers);
		else
			tsearch(strdup(keys->text[i]) ?: "", &tree,
				(comparison_fn_t)strcmp);
	}
	return tree;
}

static size_t tree_find(void *tree, const struct keys *keys)
{
	size_t found = 0, i;

	for (i = 0; i < keys->count; i++)
		found += keys->number ?
				 !!tfind((void *)(uintptr_t)keys->number[i],
					 &tree, compare_numbers) :
				 !!tfind(keys->text[i], &tree,
					 (comparison_fn_t)strcmp);
	return found;
}

static void leave(void *key)
{
}

static void tree_free(void *tree, const struct keys *keys)
{
	tdestroy(tree, keys->number ? leave : free);
}

const struct contender tsearch_peer = { "tsearch", tree_build, tree_find, NULL,
					tree_free };

/* It cannot grow, so it is told the count, and left half empty. Its keys lie end to end. */
struct hash {
	struct hsearch_data table;
	char keys[];
};

static void *hash_build(const char *name, const struct keys *keys)
{
	const char *last = keys->text[keys->count - 1];
	size_t size = last + strlen(last) + 1 - keys->bytes, i;
	struct hash *hash = calloc(1, sizeof(*hash) + size);
	ENTRY *entry;

	if (!hash || !hcreate_r(2 * keys->count, &hash->table)) {
		free(hash);
		return NULL;
	}
	memcpy(hash->keys, keys->bytes, size);
	for (i = 0; i < keys->count; i++)
		hsearch_r((ENTRY){ hash->keys + (keys->text[i] - keys->bytes),
				   hash },
			  ENTER, &entry, &hash->table);
	return hash;
}

static size_t hash_find(void *hash, const struct keys *keys)
{
	size_t found = 0, i;
	ENTRY *entry;

	for (i = 0; i < keys->count; i++)
		found += hsearch_r((ENTRY){ keys->text[i] }, FIND, &entry, hash) &&
			 entry->data;
	return found;
}

static void hash_free(void *hash, const struct keys *keys)
{
	hdestroy_r(hash);
	free(hash);
}

const struct contender hsearch_peer = { "hsearch", hash_build, hash_find, NULL,
					hash_free };

/* JudyL for integers and JudySL for strings, as Judy(3) declares them. */
static struct {
	void **(*number_insert)(void **array, unsigned long index, void *error);
	void **(*number_get)(const void *array, unsigned long index, void *error);
	unsigned long (*number_free)(void **array, void *error);
	void **(*text_insert)(void **array, const char *index, void *error);
	void **(*text_get)(const void *array, const char *index, void *error);
	void **(*text_first)(const void *array, char *index, void *error);
	void **(*text_next)(const void *array, char *index, void *error);
	unsigned long (*text_free)(void **array, void *error);
} judy;

bool judy_open(void)
{
	static const char *const names[] = {
		"JudyLIns",  "JudyLGet",    "JudyLFreeArray", "JudySLIns",
		"JudySLGet", "JudySLFirst", "JudySLNext",     "JudySLFreeArray"
	};
	void *function[ARRAY_SIZE(names)];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(names); i++) {
		function[i] = bench_peer(JUDY_LIBRARY, names[i], "libjudy-dev");
		if (!function[i])
			return false;
	}
	memcpy(&judy, function, sizeof(judy));
	return true;
}

static void *judy_build(const char *name, const struct keys *keys)
{
	void *array = NULL, **value;
	size_t i;

	for (i = 0; i < keys->count; i++) {
		value = keys->number ?
				judy.number_insert(&array, keys->number[i], NULL) :
				judy.text_insert(&array, keys->text[i], NULL);
		if ((intptr_t)value == -1)
			return NULL;
		*value = keys->text[i];
	}
	return array;
}

static size_t judy_find(void *array, const struct keys *keys)
{
	size_t found = 0, i;

	for (i = 0; i < keys->count; i++) {
		void **value = keys->number ?
				       judy.number_get(array, keys->number[i],
						       NULL) :
				       judy.text_get(array, keys->text[i], NULL);

		found += value && *value;
	}
	return found;
}

static size_t judy_list(void *array, const struct keys *prefixes)
{
	char key[BENCH_WORD_MAX + 1];
	size_t found = 0, i;
	void **value;

	for (i = 0; i < prefixes->count; i++) {
		size_t size = strlen(prefixes->text[i]);

		memcpy(key, prefixes->text[i], size + 1);
		for (value = judy.text_first(array, key, NULL);
		     value && !memcmp(key, prefixes->text[i], size);
		     value = judy.text_next(array, key, NULL))
			found += !!*value;
	}
	return found;
}

static void judy_free(void *array, const struct keys *keys)
{
	(keys->number ? judy.number_free : judy.text_free)(&array, NULL);
}

const struct contender judy_peer = { "Judy", judy_build, judy_find, judy_list,
				     judy_free };
