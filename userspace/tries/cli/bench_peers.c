// SPDX-License-Identifier: GPL-2.0

#include <endian.h>
#include <search.h>
#include <stdlib.h>

#include "bench_peers.h"

/* Fill in @table, which is a structure of as many function pointers as there are @names. */
static bool open_peer(void *table, const char *const *names, size_t count,
		      const char *library, const char *package)
{
	size_t i;

	for (i = 0; i < count; i++) {
		void *function = bench_peer(library, names[i], package);

		if (!function)
			return false;
		memcpy((void **)table + i, &function, sizeof(function));
	}
	return true;
}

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
	int (*number_delete)(void **array, unsigned long index, void *error);
	int (*text_delete)(void **array, const char *index, void *error);
} judy;

bool judy_open(void)
{
	static const char *const names[] = {
		"JudyLIns",  "JudyLGet",    "JudyLFreeArray", "JudySLIns",
		"JudySLGet", "JudySLFirst", "JudySLNext",     "JudySLFreeArray",
		"JudyLDel",  "JudySLDel"
	};

	return open_peer(&judy, names, ARRAY_SIZE(names), "libJudy.so.1",
			 "libjudy-dev");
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

static size_t judy_erase(void **array, const struct keys *keys)
{
	size_t deleted = 0, i;

	for (i = 0; i < keys->count; i++)
		deleted += keys->number ?
				   judy.number_delete(array, keys->number[i],
						      NULL) :
				   judy.text_delete(array, keys->text[i], NULL);
	return deleted;
}

const struct contender judy_peer = { "Judy",	judy_build, judy_find,
				     judy_list, judy_free,  judy_erase };

/* As <hat-trie/hat-trie.h> declares them. It cannot list the keys with a prefix. */
static struct {
	void *(*create)(void);
	uintptr_t *(*insert)(void *trie, const char *key, size_t size);
	uintptr_t *(*get)(void *trie, const char *key, size_t size);
	int (*erase)(void *trie, const char *key, size_t size);
	void (*free)(void *trie);
} hat;

bool hat_open(void)
{
	static const char *const names[] = { "hattrie_create", "hattrie_get",
					     "hattrie_tryget", "hattrie_del",
					     "hattrie_free" };

	return open_peer(&hat, names, ARRAY_SIZE(names), "libhat-trie.so.0",
			 "libhat-trie-dev");
}

static void *hat_build(const char *name, const struct keys *keys)
{
	void *trie = hat.create();
	size_t i;

	for (i = 0; i < keys->count; i++)
		*hat.insert(trie, keys->text[i],
			    strlen(keys->text[i])) = (uintptr_t)keys->text[i];
	return trie;
}

static size_t hat_find(void *trie, const struct keys *keys)
{
	size_t found = 0, i;

	for (i = 0; i < keys->count; i++) {
		uintptr_t *value = hat.get(trie, keys->text[i],
					   strlen(keys->text[i]));

		found += value && *value;
	}
	return found;
}

static void hat_free(void *trie, const struct keys *keys)
{
	hat.free(trie);
}

static size_t hat_erase(void **trie, const struct keys *keys)
{
	size_t deleted = 0, i;

	for (i = 0; i < keys->count; i++)
		deleted += !hat.erase(*trie, keys->text[i], strlen(keys->text[i]));
	return deleted;
}

const struct contender hat_peer = { "HAT-trie", hat_build, hat_find,
				    NULL,	hat_free,  hat_erase };

/*
 * marisa is built once from all keys, and has no values. It is C++, so these are
 * its methods by their linker names, each with its object first.
 */
static struct {
	void (*keyset_init)(void *keyset);
	void (*keyset_add)(void *keyset, const char *key);
	void (*keyset_clear)(void *keyset);
	void (*trie_init)(void *trie);
	void (*trie_build)(void *trie, void *keyset, int flags);
	bool (*trie_lookup)(const void *trie, void *agent);
	bool (*trie_predict)(const void *trie, void *agent);
	void (*trie_destroy)(void *trie);
	void (*agent_init)(void *agent);
	void (*agent_ask)(void *agent, const char *query);
	void (*agent_destroy)(void *agent);
} marisa;

/* Over twice the room that any of its objects takes. */
struct marisa_object {
	u64 opaque[32];
};

bool marisa_open(void)
{
	static const char *const names[] = {
		"_ZN6marisa6KeysetC1Ev",
		"_ZN6marisa6Keyset9push_backEPKc",
		"_ZN6marisa6Keyset5clearEv",
		"_ZN6marisa4TrieC1Ev",
		"_ZN6marisa4Trie5buildERNS_6KeysetEi",
		"_ZNK6marisa4Trie6lookupERNS_5AgentE",
		"_ZNK6marisa4Trie17predictive_searchERNS_5AgentE",
		"_ZN6marisa4TrieD1Ev",
		"_ZN6marisa5AgentC1Ev",
		"_ZN6marisa5Agent9set_queryEPKc",
		"_ZN6marisa5AgentD1Ev",
	};

	return open_peer(&marisa, names, ARRAY_SIZE(names), "libmarisa.so.0",
			 "libmarisa-dev");
}

static void *marisa_build(const char *name, const struct keys *keys)
{
	struct marisa_object keyset, *trie = malloc(sizeof(*trie));
	size_t i;

	if (!trie)
		return NULL;
	marisa.keyset_init(&keyset);
	for (i = 0; i < keys->count; i++)
		marisa.keyset_add(&keyset, keys->text[i]);
	marisa.trie_init(trie);
	marisa.trie_build(trie, &keyset, 0);
	marisa.keyset_clear(&keyset);
	return trie;
}

static size_t marisa_ask(void *trie, const struct keys *keys, bool as_prefixes)
{
	struct marisa_object agent;
	size_t found = 0, i;

	marisa.agent_init(&agent);
	for (i = 0; i < keys->count; i++) {
		marisa.agent_ask(&agent, keys->text[i]);
		if (!as_prefixes)
			found += marisa.trie_lookup(trie, &agent);
		while (as_prefixes && marisa.trie_predict(trie, &agent))
			found++;
	}
	marisa.agent_destroy(&agent);
	return found;
}

static size_t marisa_find(void *trie, const struct keys *keys)
{
	return marisa_ask(trie, keys, false);
}

static size_t marisa_list(void *trie, const struct keys *prefixes)
{
	return marisa_ask(trie, prefixes, true);
}

static void marisa_free(void *trie, const struct keys *keys)
{
	marisa.trie_destroy(trie);
	free(trie);
}

const struct contender marisa_peer = { "marisa", marisa_build, marisa_find,
				       marisa_list, marisa_free };
