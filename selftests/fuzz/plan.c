// SPDX-License-Identifier: GPL-2.0
/* A few routes, and then any plan: as the module is sent one, or as a user spells one. */

#include <uapi/linux/stridefib_structs.h>

#include "refit.h"
#include "subject.h"

static void build_as_spelled(struct trie *trie, enum stridefib_engine engine,
			     struct bytes from)
{
	char *text = strndup((const char *)from.next, from.left);
	struct plan_request request = { engine };
	struct error error;

	if (!plan_parse_levels(&request, text, &error) ||
	    !plan_parse_strides(&request, text, &error)) {
		request.levels = request.stride ? 0 : request.levels;
		if (!request.stride || engine == STRIDEFIB_ENGINE_FIXED ||
		    engine == STRIDEFIB_ENGINE_VARIABLE)
			plan_build(trie, &request, &error);
	}
	free((u8 *)request.stride);
	free(text);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct bytes from = { data, size };
	u32 kind = take_number(&from, 1), routes = take_number(&from, 1) % 24;
	struct trie_plan plan = { kind / 8 % 5, take_number(&from, 1) % 16 };
	struct subject subject;

	subject_begin(&subject, kind % 2 ? 128 : 32);
	for (; routes; routes--)
		subject_set(&subject, take_net(&subject, &from), routes);
	if (kind / 2 % 4 < 2) {
		plan.strides = from.next;
		plan.count = from.left;
	}
	if (kind / 2 % 4 == 0)
		trie_build(&subject.trie, &plan);
	else if (kind / 2 % 4 == 1)
		trie_refit(&subject.trie, &(struct trie_sketch){ plan });
	else if (kind / 2 % 4 == 2)
		trie_refit(&subject.trie,
			   &(struct trie_sketch){
				   plan, (const void *)from.next,
				   from.left /
					   sizeof(struct stridefib_plan_node) });
	else
		build_as_spelled(&subject.trie, plan.engine % 4, from);
	/* A plan that was taken must also hold routes that it did not foresee. */
	subject_set(&subject, net_cut(subject.last, subject.model.width), 99);
	subject_end(&subject);
	return 0;
}
