/* SPDX-License-Identifier: GPL-2.0 */
/* marisa has only a C++ interface. */
#ifndef _TRIES_BENCH_MARISA_PEER_H
#define _TRIES_BENCH_MARISA_PEER_H

#include <stddef.h>

void *marisa_new(char *const *key, size_t count);
size_t marisa_count_keys(const void *trie, char *const *key, size_t count);
size_t marisa_count_prefixed(const void *trie, char *const *prefix, size_t count);
void marisa_delete(void *trie);

#endif
