// SPDX-License-Identifier: GPL-2.0
/* The dictionaries by name, and their options. */

#include <ctype.h>
#include <stdlib.h>

#include "branch.h"

/* The highest digit of a root table that takes two, which then has 128 MiB. */
#define ROOT_DIGIT_MAX 4096
#define POSITION_MAX (TRIES_KEY_MAX * CHAR_BIT)

/* Options, as bits, so that a structure can say which it takes. */
enum {
	ALPHABET = 1 << 0,
	RADIX = 1 << 1,
	FORM = 1 << 2,
	SAMPLING = 1 << 3,
	LEVELS = 1 << 4,
	ROOT = 1 << 5,
	BALANCED = 1 << 6,
	BORROW = 1 << 7,
	SEED = 1 << 8,
	BINARY = ALPHABET | BORROW,
	MULTIWAY = BINARY | RADIX | FORM | SAMPLING | SEED,
	TERNARY = ALPHABET | RADIX | ROOT | BALANCED,
};

#define KIND(name, summary, ...)                             \
	{                                                    \
		{ name, "dictionary", summary }, __VA_ARGS__ \
	}
#define LEAVES &multiway_ops, STYLE_LEAVES, MULTIWAY | LEVELS

/* A variant is a structure with one option given. */
static const struct kind {
	struct tries_structure about;
	const struct dictionary_ops *ops;
	enum style style;
	unsigned int takes;
	const char *given;
} kinds[] = {
	KIND("burst-trie",
	     "the fastest and smallest: labelled edges over sorted buckets",
	     &burst_ops, STYLE_EXISTENCE, 0),
	KIND("dst", "digital search tree", &dst_ops, STYLE_LEAVES, BINARY,
	     "radix=2"),
	KIND("binary-trie", "binary trie, with keys in leaves", &multiway_ops,
	     STYLE_LEAVES, BINARY, "radix=2"),
	KIND("compressed-binary-trie", "the same, without one-way branches",
	     &multiway_ops, STYLE_NUMBERS, BINARY, "radix=2"),
	KIND("patricia", "Patricia, with a header node", &patricia_ops,
	     STYLE_LEAVES, BINARY, "radix=2"),
	KIND("lc-trie", "level-compressed trie", &lc_ops, STYLE_LEAVES, BINARY,
	     "radix=2"),
	KIND("existence-trie", "R-way trie whose paths spell the keys",
	     &multiway_ops, STYLE_EXISTENCE, ALPHABET | RADIX | FORM),
	KIND("multiway-dst", "R-way digital search tree", &dst_ops,
	     STYLE_LEAVES, MULTIWAY),
	KIND("multiway-trie", "R-way trie, with keys in leaves", LEAVES),
	KIND("multiway-chain",
	     "the same, with linked chains for nodes (de la Briandais)", LEAVES,
	     "form=chain"),
	KIND("multiway-tree", "with balanced search trees for nodes", LEAVES,
	     "form=tree"),
	KIND("multiway-bits", "with binary tries for nodes", LEAVES, "form=bits"),
	KIND("multiway-hash", "with one hash table for all nodes", LEAVES,
	     "form=hash"),
	KIND("multiway-right", "sampled from right to left", LEAVES,
	     "sampling=right"),
	KIND("multiway-ends", "sampled from each end in turn", LEAVES,
	     "sampling=ends"),
	KIND("multiway-random", "sampled in a seeded random order", LEAVES,
	     "sampling=random"),
	KIND("multiway-buckets", "of at most 4 levels, with buckets of synonyms",
	     LEAVES, "levels=4"),
	KIND("compressed-digits", "compressed trie with digit numbers",
	     &multiway_ops, STYLE_NUMBERS, MULTIWAY),
	KIND("compressed-skips", "compressed trie with skip fields",
	     &multiway_ops, STYLE_SKIPS, MULTIWAY),
	KIND("compressed-labels",
	     "compressed trie with labelled edges (multiway Patricia)",
	     &multiway_ops, STYLE_LABELS, MULTIWAY),
	KIND("tst", "ternary search trie whose paths spell the keys",
	     &ternary_ops, STYLE_EXISTENCE, TERNARY),
	KIND("tst-balanced", "the same, filled in sorted order from the middle",
	     &ternary_ops, STYLE_EXISTENCE, TERNARY, "balanced=yes"),
	KIND("tst-hybrid",
	     "with keys in leaves and one-way branches above them, under an R-way root",
	     &ternary_ops, STYLE_LEAVES, TERNARY | BORROW, "root=1"),
	KIND("tst-hybrid2", "the same, under an R²-way root", &ternary_ops,
	     STYLE_LEAVES, TERNARY | BORROW, "root=2"),
	KIND("tst-leaves", "with keys in leaves, and no one-way branches",
	     &ternary_ops, STYLE_NUMBERS, TERNARY | BORROW),
	KIND("tst-root", "the same, under an R-way root", &ternary_ops,
	     STYLE_NUMBERS, TERNARY | BORROW, "root=1"),
	KIND("tst-root2", "the same, under an R²-way root", &ternary_ops,
	     STYLE_NUMBERS, TERNARY | BORROW, "root=2"),
};

const struct tries_structure *dictionary_structure(size_t index)
{
	return index < ARRAY_SIZE(kinds) ? &kinds[index].about : NULL;
}

static bool set_alphabet(struct tries *tries, const char *value)
{
	int byte;

	tries->symbols = 0;
	for (byte = 0; byte <= U8_MAX; byte++)
		tries->symbol[byte] = byte && strchr(value, byte) ?
					      (int)tries->symbols++ :
					      -1;
	return tries->symbols > 1;
}

static bool set_number(u32 *to, const char *value, u32 least, u32 most)
{
	u64 number;
	bool good = option_number(value, least, most, &number);

	*to = number;
	return good;
}

static bool set_radix(struct tries *tries, const char *value)
{
	return set_number(&tries->radix, value, 2, RADIX_MAX);
}

static bool set_form(struct tries *tries, const char *value)
{
	static const char *const names[] = { "array", "chain", "tree",
					     "bits",  "hash",  NULL };
	static const struct form *const forms[] = { &array_form, &chain_form,
						    &tree_form, &bits_form,
						    &hash_form };
	int choice = option_choice(value, names);

	tries->form = forms[max(choice, 0)];
	return choice >= 0;
}

/* Returns false if it was chosen before. */
static bool choose_digit(struct tries *tries, u32 index)
{
	u32 *sorted = tries->chosen_sorted, at = tries->chosen_count;

	tries->chosen[tries->chosen_count++] = index;
	for (; at && sorted[at - 1] > index; at--)
		sorted[at] = sorted[at - 1];
	sorted[at] = index;
	return !at || sorted[at - 1] != index;
}

/* As in "3,1,2". To choose 1,2,3 is to sample from the left, which keeps order. */
static bool set_positions(struct tries *tries, const char *value)
{
	char *end;

	tries->sampling = SAMPLE_LEFT;
	tries->chosen_count = 0;
	do {
		u64 position = strtoull(value, &end, 10);

		if (!isdigit((u8)*value) || !position ||
		    position > POSITION_MAX || tries->chosen_count == CHOSEN_MAX ||
		    !choose_digit(tries, position - 1))
			return false;
		if (position != tries->chosen_count)
			tries->sampling = SAMPLE_CHOSEN;
		value = end + 1;
	} while (*end == ',');
	if (tries->sampling == SAMPLE_LEFT)
		tries->chosen_count = 0;
	return !*end;
}

static bool set_sampling(struct tries *tries, const char *value)
{
	static const char *const names[] = { "left", "right", "ends", "random",
					     NULL };
	int choice = option_choice(value, names);

	if (choice < 0)
		return set_positions(tries, value);
	tries->sampling = choice;
	return true;
}

static bool set_seed(struct tries *tries, const char *value)
{
	return option_number(value, 0, U64_MAX, &tries->seed);
}

static bool set_levels(struct tries *tries, const char *value)
{
	return set_number(&tries->levels, value, 1, S32_MAX);
}

static bool set_root(struct tries *tries, const char *value)
{
	return set_number(&tries->root_digits, value, 0, 2);
}

static bool set_balanced(struct tries *tries, const char *value)
{
	return option_flag(value, &tries->balanced);
}

static bool set_borrow(struct tries *tries, const char *value)
{
	return option_flag(value, &tries->borrows);
}

static const struct {
	const char *name;
	unsigned int bit;
	bool (*set)(struct tries *tries, const char *value);
	const char *bad, *not_taken;
} settings[] = {
	{ "alphabet", ALPHABET, set_alphabet, "an alphabet has at least two bytes",
	  "this structure takes no alphabet" },
	{ "radix", RADIX, set_radix, "a radix is from 2 to 1048576",
	  "this structure has a radix of its own" },
	{ "form", FORM, set_form, "a form is array, chain, tree, bits or hash",
	  "only multiway nodes have a form" },
	{ "sampling", SAMPLING, set_sampling,
	  "a sampling is left, right, ends, random, or up to 64 different positions from 1, as in 3,1,2",
	  "only a multiway structure that stores its keys can sample them" },
	{ "seed", SEED, set_seed, "a seed is a number",
	  "this structure takes no seed" },
	{ "levels", LEVELS, set_levels, "levels are a number from 1",
	  "only a multiway trie with keys in leaves can limit its levels" },
	{ "root", ROOT, set_root, "a root takes 0, 1 or 2 digits",
	  "only a ternary trie takes a root" },
	{ "balanced", BALANCED, set_balanced, "balanced is yes or no",
	  "only a ternary trie can be balanced" },
	{ "borrow", BORROW, set_borrow, "borrow is yes or no",
	  "this structure does not store whole keys" },
};

/* Returns what is wrong with it, or NULL. Its bit is added to *@asked. */
static const char *set_option(struct tries *tries, const char *option,
			      unsigned int takes, unsigned int *asked)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(settings); i++) {
		const char *value = option_value(option, settings[i].name);

		if (!value)
			continue;
		if (!(takes & settings[i].bit))
			return settings[i].not_taken;
		*asked |= settings[i].bit;
		return settings[i].set(tries, value) ? NULL : settings[i].bad;
	}
	return "a dictionary has no such option";
}

/* Whether a later option gives the first another value. */
static bool is_contradicted(const char *const *option)
{
	size_t name_size = strcspn(*option, "=") + 1;
	const char *const *later;

	for (later = option + 1; *later; later++)
		if (!strncmp(*option, *later, name_size) &&
		    strcmp(*option, *later))
			return true;
	return false;
}

/* Options that are each good, but of which one could have no effect beside the others. */
static const char *find_conflict(const struct tries *tries, unsigned int asked)
{
	if (asked & SEED && tries->sampling != SAMPLE_RANDOM)
		return "a seed is only for random sampling";
	if (tries->levels == 1 && asked & (RADIX | FORM | SAMPLING))
		return "a trie of one level is one bucket, with no radix, form or sampling";
	if (tries->levels && tries->chosen_count >= tries->levels)
		return "the last level tests nothing, so there must be more levels than positions to sample";
	if (tries->root_digits > 1 && tries->last_digit > ROOT_DIGIT_MAX)
		return "this radix is too large for a root that takes 2 digits";
	return NULL;
}

static const char *set_up(struct tries *tries, const struct kind *kind,
			  const char *const *option)
{
	unsigned int asked = 0;
	const char *wrong;
	int byte;

	tries->ops = kind->ops;
	tries->style = kind->style;
	tries->form = &array_form;
	tries->symbols = U8_MAX + 1;
	for (byte = 0; byte <= U8_MAX; byte++)
		tries->symbol[byte] = byte;
	if (kind->given)
		set_option(tries, kind->given, ~0U, &(unsigned int){ 0 });
	for (; option && *option; option++) {
		wrong = set_option(tries, *option, kind->takes, &asked);
		if (wrong)
			return wrong;
		if (is_contradicted(option))
			return option_value(*option, "alphabet") ?
				       "there are two alphabets; give one" :
				       "an option is given twice, with different values";
	}
	tries->radix = tries->radix ?: tries->symbols;
	if (tries->radix == 2 && tries->form == &array_form)
		tries->form = &inline_form;
	return keys_spell(tries) ?: find_conflict(tries, asked);
}

/**
 * tries_new() - make an empty dictionary
 * @tries: the result
 * @name: of a structure
 * @options: each as "NAME=VALUE", and then NULL; or NULL
 * @allocator: or NULL for malloc()
 * @why: gets a lasting text for -ENOENT or -EINVAL, unless it is NULL
 *
 * Return: 0, -ENOENT for the name, -EINVAL for an option, or -ENOMEM.
 */
int tries_new(struct tries **tries, const char *name, const char *const *options,
	      const struct tries_allocator *allocator, const char **why)
{
	struct heap heap = heap_of(allocator);
	const struct kind *kind = kinds;
	const char *wrong;

	*tries = NULL;
	while (kind < kinds + ARRAY_SIZE(kinds) && strcmp(name, kind->about.name))
		kind++;
	if (kind == kinds + ARRAY_SIZE(kinds))
		return refuse(-ENOENT, "there is no such dictionary", why);
	*tries = heap_take_clear(&heap, sizeof(**tries));
	if (!*tries)
		return -ENOMEM;
	(*tries)->heap = heap;
	wrong = set_up(*tries, kind, options);
	if (!wrong)
		return 0;
	tries_free(*tries);
	*tries = NULL;
	return refuse(-EINVAL, wrong, why);
}

/**
 * tries_free() - free a dictionary, but not its values
 * @tries: or NULL
 */
void tries_free(struct tries *tries)
{
	if (!tries)
		return;
	tries->ops->clear(tries);
	heap_give(&tries->heap, tries, sizeof(*tries));
}
