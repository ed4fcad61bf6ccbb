// SPDX-License-Identifier: GPL-2.0
/* What the textbooks say of random keys, measured. */

#include <math.h>

#include "common.h"

#define KEYS 30000
#define KEY_SIZE 16

struct shape {
	double nodes, branches, links, height, depth;
};

static u8 keys[KEYS][KEY_SIZE];

static struct tries *filled(METADATA, const char *name, const char *option,
			    size_t count, bool backwards)
{
	static bool made;
	struct tries *tries;
	size_t i;

	for (i = 0; !made && i < sizeof(keys); i++)
		keys[i / KEY_SIZE][i % KEY_SIZE] = below(256);
	made = true;
	ASSERT_EQ(0, tries_new(&tries, name, (const char *[]){ option, NULL },
			       NULL, NULL));
	for (i = 0; i < count; i++)
		ASSERT_EQ(0, tries_insert(tries,
					  keys[backwards ? count - 1 - i : i],
					  KEY_SIZE, NULL, NULL));
	return tries;
}

/* For each key, but for the height. It frees the dictionary. */
static struct shape shape_of(METADATA, struct tries *tries)
{
	double count = tries_count(tries);
	uint64_t figure[TRIES_BYTES];
	struct shape shape;

	ASSERT_EQ(0, tries_measure(tries, figure, ARRAY_SIZE(figure)));
	tries_free(tries);
	shape = (struct shape){ figure[TRIES_NODES] / count,
				figure[TRIES_BRANCHES] / count,
				figure[TRIES_LINKS] / count, figure[TRIES_HEIGHT],
				figure[TRIES_PATH_LENGTH] / count };
	TH_LOG("%.0f keys: for each, %.3f nodes, %.3f branches, %.2f links, depth %.2f; height %.0f",
	       count, shape.nodes, shape.branches, shape.links, shape.depth,
	       shape.height);
	return shape;
}

#define SHAPE(name, option) \
	shape_of(_metadata, filled(_metadata, name, option, KEYS, false))
#define EXPECT_NEAR(wanted, got, within) \
	EXPECT_TRUE(fabs((wanted) - (got)) <= (within))

static char *picture_of(struct tries *tries)
{
	size_t size;
	char *text;
	FILE *out = open_memstream(&text, &size);

	tries_draw(tries, out);
	fclose(out);
	tries_free(tries);
	return text;
}

static bool order_matters(METADATA, const char *name)
{
	char *forwards = picture_of(filled(_metadata, name, NULL, 3000, false));
	char *backwards = picture_of(filled(_metadata, name, NULL, 3000, true));
	bool differ = strcmp(forwards, backwards);

	free(forwards);
	free(backwards);
	return differ;
}

TEST(a_binary_trie_has_n_over_ln_2_branches_and_one_shape)
{
	struct shape trie = SHAPE("binary-trie", NULL);

	EXPECT_NEAR(1 / log(2), trie.branches, 0.02);
	EXPECT_NEAR(log2(KEYS), trie.depth, 1.5);
	EXPECT_FALSE(order_matters(_metadata, "binary-trie"));
	EXPECT_TRUE(order_matters(_metadata, "dst"));
}

TEST(patricia_has_n_nodes_and_tests_one_bit_less)
{
	struct shape patricia = SHAPE("patricia", NULL);

	EXPECT_TRUE(patricia.nodes == 1);
	EXPECT_NEAR(log2(KEYS), patricia.depth, 0.5);
	EXPECT_NEAR(SHAPE("binary-trie", NULL).depth - 1, patricia.depth, 0.05);
	EXPECT_NEAR(2 * log2(KEYS), patricia.height, log2(KEYS));
}

TEST(a_digital_search_tree_compares_lg_n_keys)
{
	EXPECT_NEAR(log2(KEYS), SHAPE("dst", NULL).depth, 1);
}

/* With a large radix the figures swing with log N, so take their mean over one period. */
TEST(an_r_way_trie_has_r_n_over_ln_r_links_and_depth_log_n)
{
	int radix, step;

	for (radix = 4; radix <= 256; radix *= radix) {
		double links = 0, excess = 0;
		char option[24];

		snprintf(option, sizeof(option), "radix=%d", radix);
		for (step = 0; step < 8; step++) {
			size_t count = KEYS / pow(radix, step / 8.0);
			struct shape trie =
				shape_of(_metadata,
					 filled(_metadata, "multiway-trie",
						option, count, false));

			links += trie.links / 8;
			excess += (trie.depth - log(count) / log(radix)) / 8;
		}
		EXPECT_NEAR(1, links / (radix / log(radix)), 0.06);
		EXPECT_NEAR(0.5, excess, 0.5);
	}
}

TEST(a_compressed_trie_has_at_most_n_less_one_branches)
{
	double most = (KEYS - 1.0) / KEYS;

	EXPECT_TRUE(SHAPE("compressed-binary-trie", NULL).branches == most);
	EXPECT_TRUE(SHAPE("compressed-digits", "radix=3").branches <= most);
	EXPECT_TRUE(SHAPE("compressed-skips", "radix=2").branches == most);
	EXPECT_TRUE(SHAPE("compressed-labels", NULL).branches <= most);
}

/* A key's end counts as a character. */
TEST(a_ternary_trie_has_at_most_three_links_a_character)
{
	EXPECT_TRUE(SHAPE("tst", NULL).links <= 3 * (KEY_SIZE + 1));
	EXPECT_TRUE(SHAPE("tst-leaves", NULL).links <= 3 * 2);
	EXPECT_TRUE(SHAPE("tst-root2", NULL).depth <
		    SHAPE("tst-root", NULL).depth);
}

TEST(an_lc_trie_is_shallow_and_has_one_shape)
{
	EXPECT_TRUE(SHAPE("lc-trie", NULL).depth < log2(log2(KEYS)) + 1);
	EXPECT_FALSE(order_matters(_metadata, "lc-trie"));
}

TEST(sorted_input_gives_a_balanced_ternary_trie)
{
	static const char *const names[] = { "tst", "tst-balanced" };
	static const double heights[] = { 255 + 1, 8 + 1 };
	struct tries_entry entry[255];
	struct tries *tries;
	u8 bytes[255];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(entry); i++) {
		bytes[i] = i;
		entry[i] = (struct tries_entry){ &bytes[i], 1 };
	}
	for (i = 0; i < ARRAY_SIZE(names); i++) {
		ASSERT_EQ(0, tries_new(&tries, names[i], NULL, NULL, NULL));
		ASSERT_EQ(0, tries_insert_all(tries, entry, ARRAY_SIZE(entry)));
		EXPECT_TRUE(shape_of(_metadata, tries).height == heights[i]);
	}
}

TEST_HARNESS_MAIN
