// SPDX-License-Identifier: GPL-2.0
/*
 * Where a failed vmalloc() leaves its pages for a worker to free, the cgroup stays at
 * its limit meanwhile, and the caller's next page fault wakes the OOM killer. There we
 * take the pages ourselves.
 */

#include <linux/kmemleak.h>
#include <linux/mm.h>
#include <linux/vmalloc.h>

#include "alloc.h"
#include "compat.h"

static void *map_new_pages(size_t bytes)
{
	size_t count = DIV_ROUND_UP(bytes, PAGE_SIZE), taken;
	struct page **pages;
	void *block = NULL;

	pages = kvmalloc_array(count, sizeof(*pages), SFIB_GFP);
	if (!pages)
		return NULL;
	for (taken = 0; taken < count; taken++) {
		pages[taken] = alloc_page(SFIB_GFP);
		if (!pages[taken])
			break;
		cond_resched();
	}
	if (taken == count)
		block = vmap(pages, count, VM_MAP | VM_MAP_PUT_PAGES, PAGE_KERNEL);
	if (block) {
		kmemleak_alloc(block, bytes, 1, GFP_KERNEL);
		return block;
	}

	while (taken) {
		__free_page(pages[--taken]);
		cond_resched();
	}
	kvfree(pages);
	return NULL;
}

void *sfib_vmalloc(size_t bytes)
{
	return SFIB_VMALLOC_FREES_LATE ? map_new_pages(bytes) :
					 __vmalloc(bytes, SFIB_GFP);
}

void *sfib_kvmalloc(size_t bytes)
{
	if (!SFIB_VMALLOC_FREES_LATE || bytes <= PAGE_SIZE || bytes > INT_MAX)
		return kvmalloc(bytes, SFIB_GFP);
	return kmalloc(bytes, SFIB_GFP) ?: map_new_pages(bytes);
}

void *sfib_kvzalloc(size_t bytes)
{
	void *block = sfib_kvmalloc(bytes);

	return block ? memset(block, 0, bytes) : NULL;
}
