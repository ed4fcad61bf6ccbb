// SPDX-License-Identifier: GPL-2.0
/* Every text index against a naive scan, and the suffix array against libdivsufsort. */

#include <ctype.h>
#include <divsufsort.h>
#include <unistd.h>

#include "common.h"
#include "source.h"

#define TEXTS_MAX 4
#define SIZE_MOST 260
#define PLACES_MAX (TEXTS_MAX * SIZE_MOST)

struct places {
	size_t count;
	struct tries_substring at[PLACES_MAX];
};

/* @all: the positions that are indexed. */
struct trial {
	u8 bytes[TEXTS_MAX][SIZE_MOST];
	struct tries_span text[TEXTS_MAX];
	size_t texts;
	bool words;
	struct places all, got;
	u16 shared[PLACES_MAX][PLACES_MAX];
	struct tries_text *index;
};

static struct trial trial;

static const u8 *bytes_at(const struct tries_substring *at)
{
	return trial.bytes[at->text] + at->offset;
}

static bool is_letter(u8 c)
{
	return c >= 0x80 || isalnum(c);
}

/* A place's length is all that is left of its text. */
static void survey(void)
{
	size_t text, offset, a, b, same;

	trial.all.count = 0;
	for (text = 0; text < trial.texts; text++) {
		const u8 *bytes = trial.bytes[text];

		trial.text[text].bytes = bytes;
		for (offset = 0; offset < trial.text[text].size; offset++)
			if (!trial.words ||
			    (is_letter(bytes[offset]) &&
			     (!offset || !is_letter(bytes[offset - 1]))))
				trial.all.at[trial.all.count++] =
					(struct tries_substring){
						text, offset,
						trial.text[text].size - offset
					};
	}
	for (a = 0; a < trial.all.count; a++) {
		for (b = 0; b < trial.all.count; b++) {
			const struct tries_substring *x = &trial.all.at[a],
						     *y = &trial.all.at[b];

			for (same = 0; same < x->length && same < y->length &&
				       bytes_at(x)[same] == bytes_at(y)[same];)
				same++;
			trial.shared[a][b] = same;
		}
	}
}

static int collect(const struct tries_substring *found, void *context)
{
	trial.got.at[trial.got.count++] = *found;
	return 0;
}

#define LISTED(call, ...)                                                      \
	ASSERT_EQ(0, UNTIL_IT_WORKS((trial.got.count = 0,                      \
				     call(trial.index, ##__VA_ARGS__, collect, \
					  NULL)),                              \
				    (void)0))

static void check_pattern(METADATA, const u8 *pattern, size_t size)
{
	size_t count = 0, in_text[TEXTS_MAX] = {}, i;

	LISTED(tries_text_locate, pattern, size);
	for (i = 0; i < trial.all.count; i++) {
		const struct tries_substring *at = &trial.all.at[i];

		if (at->length < size || memcmp(bytes_at(at), pattern, size))
			continue;
		ASSERT_LT(count, trial.got.count);
		ASSERT_EQ(bytes_at(at), bytes_at(&trial.got.at[count++]));
		in_text[at->text]++;
	}
	ASSERT_EQ(count, trial.got.count);
	ASSERT_EQ(count, tries_text_count(trial.index, pattern, size));

	LISTED(tries_text_containing, pattern, size);
	for (count = 0, i = 0; i < trial.texts; i++) {
		if (!in_text[i])
			continue;
		ASSERT_EQ(i, trial.got.at[count].text);
		ASSERT_EQ(in_text[i], trial.got.at[count++].count);
	}
	ASSERT_EQ(count, trial.got.count);
}

/* How often the first @length bytes of a place occur; and in how many texts. */
static size_t occurrences(size_t place, size_t length, size_t *texts)
{
	size_t count = 0, i;
	u32 seen = 0;

	for (i = 0; i < trial.all.count; i++) {
		count += trial.shared[place][i] >= length;
		seen |= (trial.shared[place][i] >= length)
			<< trial.all.at[i].text;
	}
	*texts = __builtin_popcount(seen);
	return count;
}

static void check_found(METADATA, int result, const struct tries_substring *found,
			size_t place, size_t length, size_t count)
{
	ASSERT_EQ(!!count, result);
	ASSERT_EQ(count, found->count);
	ASSERT_EQ(count ? length : 0, found->length);
	if (count)
		ASSERT_EQ(bytes_at(&trial.all.at[place]), bytes_at(found));
}

/* With @times of 0, the longest common substring. */
static void check_longest(METADATA, size_t times)
{
	size_t best = 0, length = 0, count = 0, texts, now, i;
	struct tries_substring found;
	int result;

	for (i = 0; i < trial.all.count; i++) {
		while (now = occurrences(i, length + 1, &texts),
		       times ? now >= times : texts == trial.texts) {
			best = i;
			count = now;
			length++;
		}
	}
	result = UNTIL_IT_WORKS(times ? tries_text_repeat(trial.index, times,
							  &found) :
					tries_text_common(trial.index, &found),
				(void)0);
	check_found(_metadata, result, &found, best, length, count);
}

static void check_frequent(METADATA, size_t length)
{
	size_t best = 0, count = 0, texts, i;
	struct tries_substring found;
	int result = UNTIL_IT_WORKS(tries_text_frequent(trial.index, length,
							&found),
				    (void)0);

	for (i = 0; i < trial.all.count; i++) {
		if (occurrences(i, length, &texts) > count) {
			count = occurrences(i, length, &texts);
			best = i;
		}
	}
	check_found(_metadata, result, &found, best, length, count);
}

static void check_each_position(METADATA)
{
	size_t i, j;

	LISTED(tries_text_identifiers);
	ASSERT_EQ(trial.all.count, trial.got.count);
	for (i = 0; i < trial.all.count; i++) {
		size_t most = 0;

		for (j = 0; j < trial.all.count; j++)
			most = max(most,
				   (size_t)(i == j ? 0 : trial.shared[i][j]));
		ASSERT_EQ(bytes_at(&trial.all.at[i]), bytes_at(&trial.got.at[i]));
		ASSERT_EQ(most + 1, trial.got.at[i].length);
	}

	LISTED(tries_text_suffixes);
	ASSERT_EQ(trial.all.count, trial.got.count);
	for (i = 1; i < trial.got.count; i++) {
		const struct tries_substring *x = &trial.got.at[i - 1],
					     *y = x + 1;
		size_t left = trial.text[x->text].size - x->offset,
		       right = trial.text[y->text].size - y->offset;

		ASSERT_EQ(0, memcmp(bytes_at(x), bytes_at(y), y->length));
		ASSERT_TRUE(y->length == left ?
				    left <= right :
				    y->length < right &&
					    bytes_at(x)[y->length] <
						    bytes_at(y)[y->length]);
	}
}

static void check_queries(METADATA)
{
	u8 pattern[SIZE_MOST + 1];
	size_t i;

	check_pattern(_metadata, (const u8 *)"", 0);
	for (i = 0; i < 30; i++) {
		size_t text = below(trial.texts),
		       from = below(trial.text[text].size + 1);
		size_t size = below(min(trial.text[text].size - from,
					(size_t)(i < 5 ? SIZE_MOST : 5)) +
				    1);

		memcpy(pattern, trial.bytes[text] + from, size);
		if (below(2))
			pattern[below(2) ? size++ : below(size + 1)] =
				below(2) * trial.bytes[0][below(SIZE_MOST)];
		check_pattern(_metadata, pattern, size);
	}
	for (i = 0; i < 5; i++) {
		check_longest(_metadata, i < 4 ? i : 4 + below(SIZE_MOST));
		check_frequent(_metadata, 1 + i * i * i);
	}
	check_each_position(_metadata);
}

static void check_saved(METADATA, const struct tries_text_setup *setup)
{
	char path[] = "/tmp/tries-XXXXXX";
	FILE *out = fdopen(mkstemp(path), "w");

	ASSERT_EQ(0, tries_text_save(trial.index, out));
	fclose(out);
	tries_text_free(trial.index);
	ASSERT_EQ(0, UNTIL_IT_WORKS(tries_text_map(&trial.index, path, trial.text,
						   trial.texts, setup, NULL),
				    (void)0));
	unlink(path);
	check_queries(_metadata);
}

static void check_indexes(METADATA)
{
	struct tries_text_setup setup = {
		(const char *[]){ trial.words ? "words=yes" : "words=no", NULL },
		&failing
	};
	FILE *null = fopen("/dev/null", "w");
	size_t index;

	survey();
	for_each_structure(index, "text") {
		const char *name = tries_structure(index)->name;
		bool is_array = !strcmp(name, "suffix-array");
		int result;

		/* Each of a dictionary's keys is an allocation, so fail them only for a short text. */
		if (trial.all.count < 20 || !strncmp(name, "suffix-", 7))
			result = UNTIL_IT_WORKS(tries_text_new(&trial.index,
							       name, trial.text,
							       trial.texts,
							       &setup, NULL),
						ASSERT_EQ(0, memory.bytes));
		else
			result = tries_text_new(&trial.index, name, trial.text,
						trial.texts, &setup, NULL);
		ASSERT_EQ(trial.texts > 1 && strncmp(name, "suffix-", 7) ?
				  -EINVAL :
				  0,
			  result);
		if (result)
			continue;
		check_queries(_metadata);
		ASSERT_EQ(is_array ? -EOPNOTSUPP : 0,
			  UNTIL_IT_WORKS(tries_text_draw(trial.index, null),
					 (void)0));
		if (is_array)
			check_saved(_metadata, &setup);
		tries_text_free(trial.index);
		ASSERT_EQ(0, memory.bytes);
	}
	fclose(null);
}

enum {
	EMPTY,
	ONE_BYTE,
	ZEROS,
	FIBONACCI,
	ALL_BYTES,
	PERIODIC,
	HARD_KINDS
};

static void make_fibonacci(u8 *bytes, size_t size)
{
	size_t known = 2, before = 1, i;

	for (memcpy(bytes, "ab", 2), i = 2; i < size; i++) {
		if (i == known + before) {
			before = known;
			known = i;
		}
		bytes[i] = bytes[i - known];
	}
}

static size_t make_hard(u8 *bytes, int kind)
{
	size_t i;

	for (i = 0; i < 256; i++)
		bytes[i] = kind == ALL_BYTES ? i * 7 :
			   kind == PERIODIC  ? "ab \0"[i % 4] :
			   kind == ONE_BYTE  ? 0xff :
					       0;
	if (kind == FIBONACCI)
		make_fibonacci(bytes, 256);
	return kind == EMPTY ? 0 : kind == ALL_BYTES ? 256 : 150 + below(100);
}

FIXTURE(texts){};

FIXTURE_SETUP(texts)
{
}

FIXTURE_TEARDOWN(texts)
{
}

TEST_F_TIMEOUT(texts, hard_ones_alone_and_in_pairs, SECONDS)
{
	int first, second;

	for (first = 0; first < HARD_KINDS; first++) {
		for (second = -1; second <= first; second++) {
			trial.texts = 1 + (second >= 0);
			trial.text[0].size = make_hard(trial.bytes[0], first);
			trial.text[1].size = make_hard(trial.bytes[1],
						       max(second, 0));
			for (trial.words = false;; trial.words = true) {
				check_indexes(_metadata);
				if (trial.words)
					break;
			}
		}
	}
}

TEST_F_TIMEOUT(texts, random_ones, SECONDS)
{
	size_t round, text, i;

	for (round = 0; round < 300; round++) {
		u32 letters = 2 + below(5);

		trial.texts = round % 2 ? 1 : 1 + below(TEXTS_MAX);
		trial.words = !below(3);
		for (text = 0; text < trial.texts; text++) {
			trial.text[text].size = below(round % 3 ? 12 : 90);
			for (i = 0; i < SIZE_MOST; i++)
				trial.bytes[text][i] = "a\0b \3771"[below(letters)];
		}
		check_indexes(_metadata);
	}
}

static int differs(const struct tries_substring *suffix, void *context)
{
	const s32 **next = context;

	return suffix->offset != (size_t) * (*next)++;
}

/* Substrings of all lengths, and half of them with a byte changed. */
static void check_counts(METADATA, const struct tries_text *index,
			 const u8 *bytes, const s32 *order, size_t size)
{
	u8 pattern[40];
	s32 first;
	int round;

	for (round = 0; round < 2000; round++) {
		size_t from = size - 1 - below(round % 8 ? size : 20);
		size_t length = 1 + below(min(size - from, sizeof(pattern)));

		memcpy(pattern, bytes + from, length);
		if (round % 3 == 0)
			pattern[below(length)] = below(2) ? bytes[below(size)] :
							    -below(2);
		ASSERT_EQ(sa_search(bytes, size, pattern, length, order, size,
				    &first),
			  tries_text_count(index, pattern, length));
	}
}

static void check_like_peer(METADATA, const u8 *bytes, size_t size)
{
	s32 *order = malloc(size * sizeof(*order)), *next = order;
	struct tries_text *index;

	ASSERT_EQ(0, divsufsort(bytes, order, size));
	ASSERT_EQ(0, tries_text_new(&index, "suffix-array",
				    &(struct tries_span){ bytes, size }, 1,
				    NULL, NULL));
	ASSERT_EQ(0, tries_text_suffixes(index, differs, &next));
	ASSERT_EQ(order + size, next);
	check_counts(_metadata, index, bytes, order, size);
	tries_text_free(index);
	free(order);
}

/* With @every, only that line of each so many: the bases of FASTQ's four. */
static void check_file(METADATA, const char *path, size_t most, size_t every)
{
	u8 *bytes = malloc(most);
	size_t size = 0, line = 0;
	struct error error;
	struct source *source = source_open(path, &error);
	int c;

	while (source && size < most && (c = source_get(source)) != EOF) {
		if (!every || (c != '\n' && line % every == 1))
			bytes[size++] = c;
		line += c == '\n';
	}
	if (source) {
		source_close(source);
		TH_LOG("%zu bytes of %s", size, path);
		ASSERT_GT(size, 1000000);
		check_like_peer(_metadata, bytes, size);
	}
	free(bytes);
	if (!source)
		SKIP(return, "%.200s", error.text);
}

TEST_F_TIMEOUT(texts, english_as_libdivsufsort_sorts_it, SECONDS)
{
	check_file(_metadata, "/usr/share/dictd/gcide.dict.dz", 8000000, 0);
}

TEST_F_TIMEOUT(texts, dna_likewise, SECONDS)
{
	check_file(_metadata,
		   "/usr/share/doc/bowtie2/examples/reads/longreads.fq.gz",
		   8000000, 4);
}

/* The last has an LMS suffix at every other byte and few alike, which leaves no spare room. */
TEST_F_TIMEOUT(texts, long_hard_ones_likewise, SECONDS)
{
	size_t size = 300000, i;
	u8 *bytes = malloc(size);

	check_like_peer(_metadata, memset(bytes, 'a', size), size);
	make_fibonacci(bytes, size);
	check_like_peer(_metadata, bytes, size);
	for (i = 0; i < size; i++)
		bytes[i] = below(2) + 2 * (__builtin_parity(i));
	check_like_peer(_metadata, bytes, size);
	for (i = 0; i < size; i++)
		bytes[i] = below(50) + (i % 2 ? 128 : 0);
	check_like_peer(_metadata, bytes, size);
	free(bytes);
}

/* Few words make few LMS substrings, which are named by hashing: long ones too, and ones that begin alike. */
TEST_F_TIMEOUT(texts, of_few_words_likewise, SECONDS)
{
	u8 word[12][40], bytes[6000];
	size_t length[ARRAY_SIZE(word)], size, round, i, j;

	for (round = 0; round < 400; round++) {
		size_t words = 1 + below(ARRAY_SIZE(word)),
		       wanted = 200 + below(sizeof(bytes) - 240);

		for (i = 0; i < words; i++) {
			length[i] = 1 + below(round % 2 ? 6 : sizeof(*word));
			for (j = 0; j < length[i]; j++)
				word[i][j] = j && below(3) ?
						     word[i][j - 1] :
						     (u8) "\0\377\376ab"[below(5)];
		}
		for (size = 0; size < wanted; size += length[i]) {
			i = below(words);
			memcpy(bytes + size, word[i], length[i]);
		}
		check_like_peer(_metadata, bytes, wanted);
	}
}

TEST_F_TIMEOUT(texts, that_would_take_too_long_are_refused, SECONDS)
{
	struct tries_span text = { calloc(1, 1 << 20), 1 << 20 };
	struct tries_text *index;
	const char *why = "";
	size_t each;

	for_each_structure(each, "text") {
		const char *name = tries_structure(each)->name;
		int result = tries_text_new(&index, name, &text, 1, NULL, &why);

		EXPECT_EQ(strncmp(name, "suffix-", 7) ? -ETIME : 0, result);
		EXPECT_TRUE(result ? !!strstr(why, "use suffix-array") :
				     tries_text_count(index, "\0\0", 2) ==
					     text.size - 1);
		tries_text_free(index);
	}
	free((void *)text.bytes);
	text.size = TRIES_TEXT_MAX + 1;
	EXPECT_EQ(-E2BIG,
		  tries_text_new(&index, "suffix-array", &text, 1, NULL, NULL));
}

TEST_HARNESS_MAIN
