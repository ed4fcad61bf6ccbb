// SPDX-License-Identifier: GPL-2.0

#include "engine.h"
#include "refit.h"
#include "walk.h"

/* @strides is NULL while they are only counted. */
struct fitting {
	const struct trie_sketch *sketch;
	u32 width, next, count;
	u8 *strides;
};

/* Visit the nodes of a variable-stride trie for @onebit, in preorder. */
noinline void trie_visit_nodes(const struct onebit *onebit,
			       trie_stride_fn stride_of, void *data)
{
	u8 depth[KEY_BITS + 1] = {}; /* where each node of the path begins */
	struct trie_key last = {};
	struct walk walk;
	u32 levels = 0;

	walk_for_each_route(&walk, onebit) {
		u32 shared = key_common(last, walk.at.key);

		while (levels && depth[levels - 1] > shared)
			levels--;
		for (; depth[levels] < walk.at.len; levels++) {
			struct trie_prefix place = { key_first(walk.at.key,
							       depth[levels]),
						     depth[levels] };

			depth[levels + 1] = place.len +
					    stride_of(&place, walk.at.len, data);
		}
		last = walk.at.key;
	}
}

static struct trie_key node_key(const struct stridefib_plan_node *node)
{
	struct trie_key key = {};
	u32 i;

	for (i = 0; i < sizeof(key.hi); i++) {
		key.hi = key.hi << 8 | node->address[i];
		key.lo = key.lo << 8 | node->address[sizeof(key.hi) + i];
	}
	return key;
}

/* Returns 0 if the sketch has no sound node at @place. */
static u32 planned_stride(struct fitting *fit, const struct trie_prefix *place)
{
	if (fit->sketch->model)
		return multibit_stride(fit->sketch->model, place);
	for (; fit->next < fit->sketch->nodes; fit->next++) {
		const struct stridefib_plan_node *node =
			&fit->sketch->node[fit->next];
		struct trie_key key = node_key(node);

		if (key_less(place->key, key))
			break;
		if (key_less(key, place->key) || node->depth < place->len)
			continue;
		if (node->depth == place->len &&
		    node->depth + node->stride <= fit->width)
			return node->stride;
		break;
	}
	return 0;
}

static u32 fit_node(const struct trie_prefix *place, u32 len, void *data)
{
	struct fitting *fit = data;
	u32 stride = planned_stride(fit, place) ?:
			     min(TRIE_LOCAL_STRIDE, len - place->len);

	if (fit->strides)
		fit->strides[fit->count] = stride;
	fit->count++;
	return stride;
}

static int refit_variable(struct trie *trie, const struct trie_sketch *sketch)
{
	struct fitting fit = { sketch, trie->width };
	struct trie_plan plan = sketch->plan;
	int err;

	trie_visit_nodes(&trie->onebit, fit_node, &fit);
	fit = (struct fitting){ sketch, trie->width,
				.strides = trie_alloc(fit.count + 1) };
	if (!fit.strides)
		return -ENOMEM;
	trie_visit_nodes(&trie->onebit, fit_node, &fit);

	plan.strides = fit.strides;
	plan.count = fit.count;
	err = trie_build(trie, &plan);
	trie_free(fit.strides);
	return err;
}

/* Levels that no route reaches cost nothing, so add them to the very end. */
static int refit_fixed(struct trie *trie, const struct trie_plan *given)
{
	struct trie_plan plan = *given;
	u8 strides[KEY_BITS];
	u32 depth = 0;

	for (plan.count = 0; depth < trie->width; plan.count++) {
		strides[plan.count] = plan.count < given->count ?
					      given->strides[plan.count] :
					      min(TRIE_LOCAL_STRIDE,
						  trie->width - depth);
		if (!strides[plan.count])
			return -EINVAL;
		depth += strides[plan.count];
	}
	plan.strides = strides;
	return plan.count < given->count ? -EINVAL : trie_build(trie, &plan);
}

/**
 * trie_refit() - like trie_build(), with local strides where @sketch has none
 * @trie: the trie
 * @sketch: need not be trusted, and is not kept
 *
 * Return: as trie_build().
 */
int trie_refit(struct trie *trie, const struct trie_sketch *sketch)
{
	if (sketch->plan.engine == STRIDEFIB_ENGINE_VARIABLE)
		return sketch->plan.count ? -EINVAL :
					    refit_variable(trie, sketch);
	if (sketch->nodes)
		return -EINVAL;
	if (sketch->plan.engine == STRIDEFIB_ENGINE_FIXED)
		return refit_fixed(trie, &sketch->plan);
	return trie_build(trie, &sketch->plan);
}

/* A sketch's plan for an engine like @trie's. @strides has room for KEY_BITS. */
struct trie_plan trie_outline(const struct trie *trie, u8 *strides)
{
	struct trie_plan plan = { trie->engine, .strides = strides };
	u32 depth = 0;

	if (trie->engine != STRIDEFIB_ENGINE_ONEBIT)
		plan.reads = trie->reads;
	while (trie->engine == STRIDEFIB_ENGINE_FIXED && depth < trie->width &&
	       trie->stride_at[depth]) {
		strides[plan.count++] = trie->stride_at[depth];
		depth += trie->stride_at[depth];
	}
	return plan;
}

/* Like trie_refit(), with the engine and strides of a trie of other routes. */
int trie_refit_like(struct trie *trie, const struct trie *model)
{
	u8 strides[KEY_BITS];

	return trie_refit(trie,
			  &(struct trie_sketch){ trie_outline(model, strides),
						 .model = model });
}

/* A stand-in to build @engine in, while @trie's answers stay as they are; or NULL. */
struct trie *trie_draft(struct trie *trie, enum stridefib_engine engine)
{
	struct trie *draft = NULL;

	/* They share the 1-bit trie, so the draft must not be the one to move that. */
	if (engine != STRIDEFIB_ENGINE_ONEBIT ||
	    !onebit_set_expanded(&trie->onebit, true))
		draft = trie_alloc(sizeof(*draft));
	if (draft) {
		*draft = *trie;
		draft->is_draft = true;
		RCU_INIT_POINTER(draft->arena, NULL);
	}
	return draft;
}

/* Free @draft, which may be NULL. With @adopt, its engine becomes @trie's. */
void trie_end_draft(struct trie *trie, struct trie *draft, bool adopt)
{
	if (draft && adopt) {
		trie->engine = draft->engine;
		trie->reads = draft->reads;
		trie->units = draft->units;
		trie->retry_flat_in = draft->retry_flat_in;
		trie->is_outdated = draft->is_outdated;
		memcpy(trie->stride_at, draft->stride_at, sizeof(trie->stride_at));
		trie_publish(trie, trie_arena(draft));
	} else if (draft) {
		trie_publish(draft, &onebit_arena);
	}
	trie_free(draft);
	if (trie->engine != STRIDEFIB_ENGINE_ONEBIT)
		onebit_set_expanded(&trie->onebit, false);
}
