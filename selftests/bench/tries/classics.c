// SPDX-License-Identifier: GPL-2.0
/*
 * The keys of one build are distinct. The two bare structures are controls: they
 * show what is due to the method, and what to all else that the library's can do.
 */

#include <stdlib.h>

#include "classics.h"

#define KEYS_IN_A_CHAIN 5

/* How the nodes of all binary trees and chains begin. */
struct pair {
	struct pair *link[2];
};

/* Rotations turn the tree into a list, so that no stack is needed. */
static void pairs_free(void *top, const struct keys *keys)
{
	struct pair *node = top, *next;

	for (; node; node = next) {
		next = node->link[0];
		if (next) {
			node->link[0] = next->link[1];
			next->link[1] = node;
		} else {
			next = node->link[1];
			free(node);
		}
	}
}

struct number_node {
	struct number_node *link[2];
	void *value;
	u32 key;
	bool is_red;
};

static struct number_node *number_node_new(const struct keys *keys, size_t i)
{
	struct number_node *node = malloc(sizeof(*node));

	if (node)
		*node = (struct number_node){
			{}, keys->text[i], keys->number[i], true
		};
	return node;
}

static bool is_red(const struct number_node *node)
{
	return node && node->is_red;
}

static struct number_node *lift(struct number_node *node, int side)
{
	struct number_node *top = node->link[side];

	node->link[side] = top->link[!side];
	top->link[!side] = node;
	return top;
}

static struct number_node *red_black_with(struct number_node *node,
					  struct number_node *leaf)
{
	struct number_node *child;
	int side;

	if (!node)
		return leaf;
	side = leaf->key > node->key;
	child = red_black_with(node->link[side], leaf);
	node->link[side] = child;
	if (!child->is_red || !(is_red(child->link[0]) || is_red(child->link[1])))
		return node;
	node->is_red = true;
	if (is_red(node->link[!side])) {
		node->link[0]->is_red = false;
		node->link[1]->is_red = false;
		return node;
	}
	if (is_red(child->link[!side]))
		node->link[side] = lift(child, !side);
	node = lift(node, side);
	node->is_red = false;
	return node;
}

static void *red_black_build(const char *name, const struct keys *keys)
{
	struct number_node *root = NULL, *leaf;
	size_t i;

	for (i = 0; i < keys->count; i++) {
		leaf = number_node_new(keys, i);
		if (!leaf) {
			pairs_free(root, keys);
			return NULL;
		}
		root = red_black_with(root, leaf);
		root->is_red = false;
	}
	return root;
}

static size_t red_black_find(void *root, const struct keys *keys)
{
	size_t found = 0, i;

	for (i = 0; i < keys->count; i++) {
		const struct number_node *node = root;
		u32 key = keys->number[i];

		while (node && node->key != key)
			node = node->link[key > node->key];
		found += node && node->value;
	}
	return found;
}

const struct contender red_black_peer = {
	.name = "red-black tree",
	.build = red_black_build,
	.find = red_black_find,
	.free = pairs_free,
};

static inline struct number_node **dst_seek(struct number_node **link, u32 key)
{
	u32 bits;

	for (bits = key; *link && (*link)->key != key; bits <<= 1)
		link = &(*link)->link[bits >> 31];
	return link;
}

static void *bare_dst_build(const char *name, const struct keys *keys)
{
	struct number_node *root = NULL, **link;
	size_t i;

	for (i = 0; i < keys->count; i++) {
		link = dst_seek(&root, keys->number[i]);
		*link = number_node_new(keys, i);
		if (!*link) {
			pairs_free(root, keys);
			return NULL;
		}
	}
	return root;
}

static size_t bare_dst_find(void *top, const struct keys *keys)
{
	struct number_node *root = top, *node;
	size_t found = 0, i;

	for (i = 0; i < keys->count; i++) {
		node = *dst_seek(&root, keys->number[i]);
		found += node && node->value;
	}
	return found;
}

const struct contender bare_dst_peer = {
	.name = "bare DST",
	.build = bare_dst_build,
	.find = bare_dst_find,
	.free = pairs_free,
};

struct string_node {
	struct string_node *link[2];
	void *value;
	char key[];
};

static struct string_node *string_node_new(char *key)
{
	size_t size = strlen(key) + 1;
	struct string_node *node = malloc(sizeof(*node) + size);

	if (node) {
		*node = (struct string_node){ .value = key };
		memcpy(node->key, key, size);
	}
	return node;
}

static inline struct string_node **bst_seek(struct string_node **link,
					    const char *key)
{
	int order;

	while (*link && (order = strcmp(key, (*link)->key)))
		link = &(*link)->link[order > 0];
	return link;
}

static void *bst_build(const char *name, const struct keys *keys)
{
	struct string_node *root = NULL, **link;
	size_t i;

	for (i = 0; i < keys->count; i++) {
		link = bst_seek(&root, keys->text[i]);
		*link = string_node_new(keys->text[i]);
		if (!*link) {
			pairs_free(root, keys);
			return NULL;
		}
	}
	return root;
}

static size_t bst_find(void *top, const struct keys *keys)
{
	struct string_node *root = top;
	size_t found = 0, i;

	for (i = 0; i < keys->count; i++)
		found += !!*bst_seek(&root, keys->text[i]);
	return found;
}

const struct contender bst_peer = {
	.name = "binary search tree",
	.build = bst_build,
	.find = bst_find,
	.free = pairs_free,
};

struct chains {
	u32 count;
	struct string_node *head[];
};

/* It multiplies, since the textbook's division for each character would slow it. */
static inline struct string_node **chain_for(struct chains *table, const char *key)
{
	u32 hash = 0;

	while (*key)
		hash = hash * 31 + (u8)*key++;
	return &table->head[(u64)(hash * 0x9e3779b1U) * table->count >> 32];
}

static void chaining_free(void *chains, const struct keys *keys)
{
	struct chains *table = chains;

	while (table->count)
		pairs_free(table->head[--table->count], keys);
	free(table);
}

static void *chaining_build(const char *name, const struct keys *keys)
{
	size_t count = DIV_ROUND_UP(keys->count, KEYS_IN_A_CHAIN), i;
	struct chains *table = calloc(1, sizeof(*table) +
						 count * sizeof(*table->head));

	if (!table)
		return NULL;
	table->count = count;
	for (i = 0; i < keys->count; i++) {
		struct string_node **head = chain_for(table, keys->text[i]);
		struct string_node *node = string_node_new(keys->text[i]);

		if (!node) {
			chaining_free(table, keys);
			return NULL;
		}
		node->link[1] = *head;
		*head = node;
	}
	return table;
}

static size_t chaining_find(void *table, const struct keys *keys)
{
	size_t found = 0, i;

	for (i = 0; i < keys->count; i++) {
		const struct string_node *node = *chain_for(table, keys->text[i]);

		while (node && strcmp(keys->text[i], node->key))
			node = node->link[1];
		found += !!node;
	}
	return found;
}

const struct contender chaining_peer = {
	.name = "separate chaining",
	.build = chaining_build,
	.find = chaining_find,
	.free = chaining_free,
};

/* A key's final zero has a node too. */
struct letter_node {
	struct letter_node *lower, *higher, *middle;
	u8 letter;
};

/* Only the side links recurse. */
static void bare_tst_free(void *top, const struct keys *keys)
{
	struct letter_node *node = top, *next;

	for (; node; node = next) {
		next = node->middle;
		bare_tst_free(node->lower, keys);
		bare_tst_free(node->higher, keys);
		free(node);
	}
}

/* Returns the empty link where *@key, which moves on, leaves the trie; or NULL if it is there. */
static inline struct letter_node **tst_seek(struct letter_node **link,
					    const u8 **key)
{
	while (*link) {
		if (**key < (*link)->letter)
			link = &(*link)->lower;
		else if (**key > (*link)->letter)
			link = &(*link)->higher;
		else if (*(*key)++)
			link = &(*link)->middle;
		else
			return NULL;
	}
	return link;
}

static void *bare_tst_build(const char *name, const struct keys *keys)
{
	struct letter_node *root = NULL, **link;
	size_t i;

	for (i = 0; i < keys->count; i++) {
		const u8 *key = (u8 *)keys->text[i];

		for (link = tst_seek(&root, &key); link;
		     link = *key++ ? &(*link)->middle : NULL) {
			*link = malloc(sizeof(**link));
			if (!*link) {
				bare_tst_free(root, keys);
				return NULL;
			}
			**link = (struct letter_node){ .letter = *key };
		}
	}
	return root;
}

static size_t bare_tst_find(void *top, const struct keys *keys)
{
	struct letter_node *root = top;
	size_t found = 0, i;

	for (i = 0; i < keys->count; i++)
		found += !tst_seek(&root, &(const u8 *){ (u8 *)keys->text[i] });
	return found;
}

const struct contender bare_tst_peer = {
	.name = "bare TST",
	.build = bare_tst_build,
	.find = bare_tst_find,
	.free = bare_tst_free,
};
