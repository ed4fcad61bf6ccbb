/* SPDX-License-Identifier: GPL-2.0 */
/* What trie/ is built on in the kernel. userspace/lib/engine/ has the other one. */
#ifndef _STRIDEFIB_TRIE_ENV_H
#define _STRIDEFIB_TRIE_ENV_H

#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/lockdep.h>
#include <linux/rcupdate.h>
#include <linux/sched.h>
#include <linux/string.h>

#include "alloc.h"

/* A lookup's reads: of what a change may overwrite, and of what it cannot. */
#define trie_read(x) READ_ONCE(x)
#define trie_read_fixed(x) (x)

/* hweight32() needs no help here: the kernel patches the instruction in. */
#define __counts_bits

/*
 * Tells lockdep which mutex a structure's writer must hold. While it is clear, the
 * structure is private to one task and needs none. It has no size without lockdep.
 */
#ifdef CONFIG_LOCKDEP
struct trie_lock {
	const struct lockdep_map *map;
};

#define TRIE_LOCK(mutex) ((struct trie_lock){ &(mutex)->dep_map })
#define trie_lock_is_held(lock) (!(lock)->map || lock_is_held((lock)->map))
#else
struct trie_lock {
};

#define TRIE_LOCK(mutex) ((struct trie_lock){})
#define trie_lock_is_held(lock) true
#endif

static inline void *trie_alloc(size_t bytes)
{
	return sfib_kvmalloc(bytes);
}

static inline void trie_free(void *block)
{
	kvfree(block);
}

void *trie_alloc_lines(size_t bytes);
void trie_free_lines(void *block, size_t bytes);

#endif
