/* SPDX-License-Identifier: GPL-2.0 */
/* Memory that is charged to the caller's cgroup. kvfree() frees all of these. */
#ifndef _STRIDEFIB_ALLOC_H
#define _STRIDEFIB_ALLOC_H

#include <linux/slab.h>

struct mem_cgroup;

/* A large table is no reason to wake the OOM killer. */
#define SFIB_GFP (GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)
#define SFIB_GFP_IF_EASY (GFP_KERNEL_ACCOUNT | __GFP_NORETRY | __GFP_NOWARN)

/* For what grows with a table. One that fails has given all its pages back. */
void *sfib_vmalloc(size_t bytes);
void *sfib_kvmalloc(size_t bytes);
void *sfib_kvzalloc(size_t bytes);

/* True if the machine can spare this much more for the tables. */
bool sfib_memory_has_room(size_t bytes);
/* How many more bytes they may take, as far as a cgroup's limits allow too. */
size_t sfib_memory_room_in(struct mem_cgroup *memcg);
/* The tries' nodes have grown or shrunk by @bytes. */
void sfib_memory_count(long bytes);

#endif
