// SPDX-License-Identifier: GPL-2.0

#include <marisa.h>

extern "C" {
#include "marisa_peer.h"
}

void *marisa_new(char *const *key, size_t count)
{
	marisa::Trie *trie = new marisa::Trie;
	marisa::Keyset keys;

	while (count--)
		keys.push_back(*key++);
	trie->build(keys);
	return trie;
}

size_t marisa_count_keys(const void *trie, char *const *key, size_t count)
{
	marisa::Agent agent;
	size_t found = 0;

	while (count--) {
		agent.set_query(*key++);
		found += static_cast<const marisa::Trie *>(trie)->lookup(agent);
	}
	return found;
}

size_t marisa_count_prefixed(const void *trie, char *const *prefix, size_t count)
{
	marisa::Agent agent;
	size_t found = 0;

	while (count--) {
		agent.set_query(*prefix++);
		while (static_cast<const marisa::Trie *>(trie)->predictive_search(
			agent))
			found++;
	}
	return found;
}

void marisa_delete(void *trie)
{
	delete static_cast<marisa::Trie *>(trie);
}
