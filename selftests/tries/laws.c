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

/* Digits of 9 and 12 bits straddle bytes. A hit passes a level if another key gets that far. */
TEST(a_digit_of_many_bits_gives_the_depth_of_its_radix)
{
	static const int radixes[] = { 512, 4096, 65536 };
	double depth, share;
	char option[24];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(radixes); i++) {
		for (depth = 0, share = 1; share > 1e-12; share /= radixes[i])
			depth += 1 - pow(1 - share, KEYS - 1);
		snprintf(option, sizeof(option), "radix=%d", radixes[i]);
		EXPECT_NEAR(depth, SHAPE("multiway-tree", option).depth, 0.02);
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

/*
 * How many nodes a hit should pass in a ternary trie with keys in leaves, under a
 * root of @t digits. A level is there if another key leaves ours at it. Then the
 * search passes our digit's node, and that of each digit which came first of the
 * @d from it to ours.
 */
static double ternary_nodes_passed(double n, double r, int t)
{
	double sum = 0, share;
	int d;

	for (share = pow(r, -t); share * n > 1e-4; share /= r) {
		sum += 1 - pow(1 - share + share / r, n - 1);
		for (d = 2; d <= r; d++) {
			double p = share * d / r;
			double ours_is_first = (1 - pow(1 - p, n)) / (n * p);

			sum += 2 * (r - d + 1) / r * (1 - ours_is_first) / d;
		}
	}
	return sum;
}

/*
 * Property 15.8: roughly ln N - t ln R bytes compared, and R^t links and a few for
 * each key. Its "roughly" drops the 2 from the 2 ln R of a random search tree, so
 * the count lies between the book's figure and twice that.
 */
TEST(a_ternary_trie_compares_ln_n_less_t_ln_r_digits)
{
	static const struct {
		int r, t;
	} cases[] = { { 256, 0 }, { 256, 1 }, { 16, 0 }, { 16, 1 }, { 16, 2 } };
	static const char *const names[] = { "tst-leaves", "tst-root",
					     "tst-root2" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		int r = cases[i].r, t = cases[i].t;
		double book = log(KEYS) - t * log(r), counted;
		double expected = ternary_nodes_passed(KEYS, r, t);
		struct shape trie = SHAPE(names[t], r == 16 ? "radix=16" : NULL);

		/* The root table is a branch, but compares nothing. */
		counted = trie.depth - (t > 0);
		TH_LOG("R = %d, t = %d: %.2f compared, %.2f expected, %.2f by the book",
		       r, t, counted, expected, book);
		/* All keys share the first level's one random tree, unless there is a table. */
		EXPECT_NEAR(expected, counted, t ? 0.05 * expected : 3.0);
		EXPECT_NEAR(1.5 * book, counted, 0.5 * book + (t ? 0 : 1));
		EXPECT_NEAR(4, trie.links - pow(r, t) / KEYS, 1);
	}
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
