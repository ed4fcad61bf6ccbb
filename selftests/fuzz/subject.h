/* SPDX-License-Identifier: GPL-2.0 */
/* A trie beside the brute-force model, both steered by the fuzzer's bytes. */
#ifndef _SELFTESTS_FUZZ_SUBJECT_H
#define _SELFTESTS_FUZZ_SUBJECT_H

#include "../user/env.h"
#include "fuzz.h"
#include "model.h"

struct subject {
	struct trie trie;
	struct model model;
	struct net last;
};

static inline void subject_begin(struct subject *subject, u32 width)
{
	*subject = (struct subject){};
	assert(!trie_init(&subject->trie, width));
	model_init(&subject->model, width);
}

/* One byte away from the last, so that prefixes are related. */
static inline struct net take_net(struct subject *subject, struct bytes *from)
{
	u32 width = subject->model.width, at = take_number(from, 1) % (width / 8);

	subject->last.byte[at] = take_number(from, 1);
	return net_cut(subject->last, take_number(from, 1) % (width + 1));
}

static inline void subject_set(struct subject *subject, struct net net, u32 nh)
{
	struct address prefix = net_address(&net, subject->model.width);
	u32 old = nh;
	int err = trie_exchange(&subject->trie, &prefix.prefix, &old);

	assert(err ? nh && (err == -ENOMEM || err == -E2BIG) :
		     old == model_set(&subject->model, &net, nh));
}

static inline void subject_check(struct subject *subject, const struct net *net)
{
	struct net edge[NET_EDGES];
	u32 i;

	net_edges(net, subject->model.width, edge);
	for (i = 0; i < NET_EDGES; i++)
		assert(model_lookup(&subject->model, &edge[i]) ==
		       trie_lookup(&subject->trie,
				   net_address(&edge[i], subject->model.width)
					   .prefix.key));
}

static inline void subject_end(struct subject *subject)
{
	u32 i;

	for (i = 0; subject->trie.arena && i < subject->model.count; i++)
		subject_check(subject, &subject->model.route[i].net);
	assert(subject->trie.onebit.routes == subject->model.live);
	trie_destroy(&subject->trie);
	model_free(&subject->model);
	env_grace_period();
	env_fail_in = 0;
	assert(!env_blocks);
}

#endif
