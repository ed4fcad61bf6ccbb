// SPDX-License-Identifier: GPL-2.0
/*
 * Our own allocations never wake the OOM killer, but if they took the last pages, then
 * the next process to need one would. So they stop well before that.
 */

#include <linux/kmemleak.h>
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>

#include "alloc.h"
#include "compat.h"

/* Smaller blocks are a change's scratch space, and not worth asking about. */
#define LARGE_BLOCK SZ_32K
#define SMALL_TABLES SZ_2M

static atomic_long_t bytes_in_nodes;

void sfib_memory_count(long bytes)
{
	atomic_long_add(bytes, &bytes_in_nodes);
}

static s64 reserve(void)
{
	return min_t(s64, ((s64)totalram_pages() << PAGE_SHIFT) >> 5, SZ_64M);
}

/*
 * The tries of all namespaces leave as much available as they hold, or a quarter of
 * the machine's memory if that is less. However little they hold, they leave some.
 */
static size_t machine_room(void)
{
	s64 available = (s64)si_mem_available() << PAGE_SHIFT;
	s64 total = (s64)totalram_pages() << PAGE_SHIFT;
	s64 held = atomic_long_read(&bytes_in_nodes);
	s64 room = max((available - held) >> 1, available - (total >> 2));

	room = min(room, available - reserve());
	/* A failed build's pages stay on the CPUs' lists a while, and must not stop small tables. */
	if (available > reserve() / 2)
		room = max(room, SMALL_TABLES - held);
	return clamp_t(s64, room, 0, LONG_MAX);
}

bool sfib_memory_has_room(size_t bytes)
{
	return bytes <= machine_room();
}

/* A cgroup that is full may be so of page cache, which is taken to be up to half. */
size_t sfib_memory_room_in(struct mem_cgroup *memcg)
{
	unsigned long pages = machine_room() >> PAGE_SHIFT;

#ifdef CONFIG_MEMCG
	for (; memcg; memcg = parent_mem_cgroup(memcg)) {
		unsigned long limit = READ_ONCE(memcg->memory.max);

		pages = min(pages, limit - min(page_counter_read(&memcg->memory),
					       limit / 2));
	}
#endif
	return pages << PAGE_SHIFT;
}

/*
 * Where a failed vmalloc() leaves its pages for a worker to free, the cgroup stays at
 * its limit meanwhile, and the caller's next page fault wakes the OOM killer. There we
 * take the pages ourselves.
 */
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
	if (bytes > LARGE_BLOCK && !sfib_memory_has_room(bytes))
		return NULL;
	if (bytes <= PAGE_SIZE)
		return kmalloc(bytes, SFIB_GFP);
	/* kvmalloc() would empty the page cache to find contiguous pages. */
	return kmalloc(bytes, SFIB_GFP_IF_EASY) ?: sfib_vmalloc(bytes);
}

void *sfib_kvzalloc(size_t bytes)
{
	void *block = sfib_kvmalloc(bytes);

	return block ? memset(block, 0, bytes) : NULL;
}
