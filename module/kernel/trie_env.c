// SPDX-License-Identifier: GPL-2.0
/* Memory for the tries' nodes, aligned to cache lines. */

#include <linux/kmemleak.h>
#include <linux/mm.h>

#include "trie_env.h"

static void *alloc_lines(size_t bytes)
{
	void *block;

	/* kmalloc() aligns a power of two to itself. */
	if (bytes <= PAGE_SIZE)
		return kmalloc(roundup_pow_of_two(bytes), SFIB_GFP);

	/* The direct map has huge pages, which spare each lookup a TLB miss. */
	block = alloc_pages_exact(bytes, SFIB_GFP_IF_EASY);
	if (!block)
		return sfib_vmalloc(bytes);
	kmemleak_alloc(block, bytes, 1, GFP_KERNEL);
	return block;
}

void *trie_alloc_lines(size_t bytes)
{
	void *block = sfib_memory_has_room(bytes) ? alloc_lines(bytes) : NULL;

	if (block)
		sfib_memory_count(bytes);
	return block;
}

void trie_free_lines(void *block, size_t bytes)
{
	sfib_memory_count(-(long)bytes);
	if (bytes <= PAGE_SIZE || is_vmalloc_addr(block)) {
		kvfree(block);
		return;
	}
	kmemleak_free(block);
	free_pages_exact(block, bytes);
}
