/* SPDX-License-Identifier: GPL-2.0 */
/* Dictionaries under one interface, for the benchmark. Each keeps its own copy of a key. */
#ifndef _TRIES_BENCH_PEERS_H
#define _TRIES_BENCH_PEERS_H

#include "bench.h"

/* Each key is a string, which for an integer is its hex digits; @number is that integer. */
struct keys {
	char **text, *bytes;
	u32 *number;
	size_t count;
};

/**
 * struct contender - a dictionary
 * @name: the structure's, for those that are ours
 * @build: returns one with these keys, or NULL
 * @find: returns how many of the keys are there
 * @list: returns how many keys have each of these prefixes; or NULL
 * @free: gets the keys that it was built with
 * @erase: returns how many of the keys it has deleted; or NULL
 */
struct contender {
	const char *name;
	void *(*build)(const char *name, const struct keys *keys);
	size_t (*find)(void *dictionary, const struct keys *keys);
	size_t (*list)(void *dictionary, const struct keys *prefixes);
	void (*free)(void *dictionary, const struct keys *keys);
	size_t (*erase)(void **dictionary, const struct keys *keys);
};

#define BENCH_WORD_MAX 1024

extern const struct contender ours, tsearch_peer, hsearch_peer, judy_peer,
	hat_peer, marisa_peer;

/* queries.c */
int bench_queries(const struct keys *words, const struct keys *misspelt,
		  struct error *error);

#endif
