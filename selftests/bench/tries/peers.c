// SPDX-License-Identifier: GPL-2.0

#include <Judy.h>
#include <endian.h>
#include <hat-trie/hat-trie.h>
#include <search.h>
#include <stdlib.h>

#include "marisa_peer.h"
#include "peers.h"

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

static size_t our_erase(void **tries, const struct keys *keys)
{
	size_t deleted = 0, i;
	u32 room;

	for (i = 0; i < keys->count; i++) {
		struct tries_span key = span_of(keys, i, &room);

		deleted += tries_delete(*tries, key.bytes, key.size, NULL);
	}
	return deleted;
}

const struct contender ours = { NULL,	  our_build, our_find,
				our_list, our_free,  our_erase };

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

/* JudyL for integers, and JudySL for strings. */
static void *judy_build(const char *name, const struct keys *keys)
{
	void *array = NULL, **value;
	size_t i;

	for (i = 0; i < keys->count; i++) {
		value = keys->number ?
				JudyLIns(&array, keys->number[i], NULL) :
				JudySLIns(&array, (u8 *)keys->text[i], NULL);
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
				       JudyLGet(array, keys->number[i], NULL) :
				       JudySLGet(array, (u8 *)keys->text[i], NULL);

		found += value && *value;
	}
	return found;
}

static size_t judy_list(void *array, const struct keys *prefixes)
{
	u8 key[BENCH_WORD_MAX + 1];
	size_t found = 0, i;
	void **value;

	for (i = 0; i < prefixes->count; i++) {
		size_t size = strlen(prefixes->text[i]);

		memcpy(key, prefixes->text[i], size + 1);
		for (value = JudySLFirst(array, key, NULL);
		     value && !memcmp(key, prefixes->text[i], size);
		     value = JudySLNext(array, key, NULL))
			found += !!*value;
	}
	return found;
}

static void judy_free(void *array, const struct keys *keys)
{
	(keys->number ? JudyLFreeArray : JudySLFreeArray)(&array, NULL);
}

static size_t judy_erase(void **array, const struct keys *keys)
{
	size_t deleted = 0, i;

	for (i = 0; i < keys->count; i++)
		deleted += keys->number ?
				   JudyLDel(array, keys->number[i], NULL) :
				   JudySLDel(array, (u8 *)keys->text[i], NULL);
	return deleted;
}

const struct contender judy_peer = { "Judy",	judy_build, judy_find,
				     judy_list, judy_free,  judy_erase };

/* It cannot list the keys with a prefix. */
static void *hat_build(const char *name, const struct keys *keys)
{
	void *trie = hattrie_create();
	size_t i;

	for (i = 0; i < keys->count; i++)
		*hattrie_get(trie, keys->text[i],
			     strlen(keys->text[i])) = (uintptr_t)keys->text[i];
	return trie;
}

static size_t hat_find(void *trie, const struct keys *keys)
{
	size_t found = 0, i;

	for (i = 0; i < keys->count; i++) {
		value_t *value = hattrie_tryget(trie, keys->text[i],
						strlen(keys->text[i]));

		found += value && *value;
	}
	return found;
}

static void hat_free(void *trie, const struct keys *keys)
{
	hattrie_free(trie);
}

static size_t hat_erase(void **trie, const struct keys *keys)
{
	size_t deleted = 0, i;

	for (i = 0; i < keys->count; i++)
		deleted += !hattrie_del(*trie, keys->text[i],
					strlen(keys->text[i]));
	return deleted;
}

const struct contender hat_peer = { "HAT-trie", hat_build, hat_find,
				    NULL,	hat_free,  hat_erase };

/* marisa is built once from all keys, and has no values. */
static void *marisa_build(const char *name, const struct keys *keys)
{
	return marisa_new(keys->text, keys->count);
}

static size_t marisa_find(void *trie, const struct keys *keys)
{
	return marisa_count_keys(trie, keys->text, keys->count);
}

static size_t marisa_list(void *trie, const struct keys *prefixes)
{
	return marisa_count_prefixed(trie, prefixes->text, prefixes->count);
}

static void marisa_free(void *trie, const struct keys *keys)
{
	marisa_delete(trie);
}

const struct contender marisa_peer = { "marisa", marisa_build, marisa_find,
				       marisa_list, marisa_free };
