// SPDX-License-Identifier: GPL-2.0
/* Any sequence of changes, engines and failed allocations. */

#include "refit.h"
#include "subject.h"

/* Neighbours, since the packed engine takes its larger forms only with many routes. */
static void add_run(struct subject *subject, struct bytes *from)
{
	struct net net = take_net(subject, from);
	u32 count = take_number(from, 1) % 48, step = take_number(from, 1);

	while (count-- && net.len >= 8 && subject->model.count < 600) {
		net.byte[net.len / 8 - 1] += step;
		subject_set(subject, net, 1 + count % 5);
	}
}

static void step(struct subject *subject, struct bytes *from)
{
	u32 kind = take_number(from, 1), which = kind / 16;
	struct net net = {};

	switch (kind % 16) {
	case 0:
		trie_refit(&subject->trie,
			   &(struct trie_sketch){ { which % 4, which / 4 * 2 } });
		break;
	case 1:
		env_fail_in = which;
		break;
	case 2:
		env_grace_period();
		trie_restore(&subject->trie);
		break;
	case 3:
		add_run(subject, from);
		break;
	case 4 ... 8:
		if (subject->model.count)
			net = subject->model
				      .route[take_number(from, 2) %
					     subject->model.count]
				      .net;
		subject_set(subject, net, which / 12);
		break;
	default:
		net = take_net(subject, from);
		subject_set(subject, net,
			    which < 13 ? 1 + which : 1 << (which - 12) * 8);
	}
	subject_check(subject, &net);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct bytes from = { data, size };
	struct subject subject;

	subject_begin(&subject, take_number(&from, 1) % 2 ? 128 : 32);
	assert(!trie_build(&subject.trie, &(struct trie_plan){}));
	while (from.left)
		step(&subject, &from);
	subject_end(&subject);
	return 0;
}
