// SPDX-License-Identifier: GPL-2.0
/* Text indexes that ignore case or take both strands, against a naive scan. */

#include <ctype.h>
#include <locale.h>
#include <unistd.h>
#include <wchar.h>
#include <wctype.h>

#include "common.h"

#define TEXTS_MAX 3
#define SIZE_MOST 1400
#define PLACES_MAX (TEXTS_MAX * SIZE_MOST)
/* Brute force answers questions about the whole text up to this size. */
#define SHORT 30

static struct {
	char bytes[TEXTS_MAX][SIZE_MOST];
	struct tries_span text[TEXTS_MAX];
	size_t texts, visited;
	bool ignores_case, both_strands, is_rna;
	struct tries_substring got[PLACES_MAX];
	struct tries_text *index;
} trial;

static char other_strand(char c)
{
	const char *from = trial.is_rna ? "ACGURYKMBVDH" : "ACGTRYKMBVDH";
	const char *to = trial.is_rna ? "UGCAYRMKVBHD" : "TGCAYRMKVBHD";
	const char *at = c ? strchr(from, toupper(c)) : NULL;

	if (!at)
		return c;
	return islower(c) ? tolower(to[at - from]) : to[at - from];
}

static bool has_at(size_t text, size_t offset, const char *pattern, size_t size,
		   bool reversed)
{
	size_t i;

	if (offset + size > trial.text[text].size)
		return false;
	for (i = 0; i < size; i++) {
		char a = trial.bytes[text][offset + i];
		char b = reversed ? other_strand(pattern[size - 1 - i]) :
				    pattern[i];

		if (trial.ignores_case ? tolower(a) != tolower(b) : a != b)
			return false;
	}
	return true;
}

static bool is_site(size_t text, size_t offset, const char *pattern, size_t size)
{
	return has_at(text, offset, pattern, size, false) ||
	       (trial.both_strands && has_at(text, offset, pattern, size, true));
}

/* Moves on from a text's end. Returns false after the last. */
static bool is_place(size_t *text, size_t *offset)
{
	for (; *text < trial.texts && *offset == trial.text[*text].size; ++*text)
		*offset = 0;
	return *text < trial.texts;
}

/* Unless it is NULL, @texts gets how many have one. */
static size_t count_sites(const char *pattern, size_t size, size_t *texts)
{
	size_t count = 0, text, offset;
	u32 seen = 0;

	for (text = 0, offset = 0; is_place(&text, &offset); offset++) {
		if (is_site(text, offset, pattern, size)) {
			count++;
			seen |= 1 << text;
		}
	}
	if (texts)
		*texts = __builtin_popcount(seen);
	return count;
}

static int collect(const struct tries_substring *found, void *context)
{
	trial.got[trial.visited++] = *found;
	return 0;
}

#define LISTED(call, ...)                                                      \
	ASSERT_EQ(0, UNTIL_IT_WORKS((trial.visited = 0,                        \
				     call(trial.index, ##__VA_ARGS__, collect, \
					  NULL)),                              \
				    (void)0))

static void check_pattern(METADATA, const char *pattern, size_t size)
{
	size_t texts, count = count_sites(pattern, size, &texts), i = 0, text,
		      offset;

	ASSERT_EQ(count, tries_text_count(trial.index, pattern, size));
	fail_allocation(1);
	ASSERT_EQ(count, tries_text_count(trial.index, pattern, size));
	fail_allocation(0);

	LISTED(tries_text_locate, pattern, size);
	ASSERT_EQ(count, trial.visited);
	for (text = 0, offset = 0; is_place(&text, &offset); offset++) {
		if (!is_site(text, offset, pattern, size))
			continue;
		ASSERT_EQ(text, trial.got[i].text);
		ASSERT_EQ(offset, trial.got[i++].offset);
	}

	LISTED(tries_text_containing, pattern, size);
	ASSERT_EQ(texts, trial.visited);
	for (i = 0; i < texts; i++)
		count -= trial.got[i].count;
	ASSERT_EQ(0, count);
}

static void check_patterns(METADATA)
{
	char pattern[SIZE_MOST];
	size_t round, i;

	for (round = 0; round < 20; round++) {
		size_t text = below(trial.texts),
		       from = below(trial.text[text].size + 1);
		size_t left = trial.text[text].size - from;
		size_t size = round < 3 ? left :
					  below(min_t(size_t, left, 12) + 1);
		const char *bytes = trial.bytes[text] + from;

		for (i = 0; i < size; i++) {
			pattern[i] = round % 2 ?
					     other_strand(bytes[size - 1 - i]) :
					     bytes[i];
			pattern[i] = round % 3 ? pattern[i] : toupper(pattern[i]);
		}
		check_pattern(_metadata, pattern, size);
	}
}

static void check_found(METADATA, int result, const struct tries_substring *wanted,
			const struct tries_substring *found)
{
	ASSERT_EQ(!!wanted->count, result);
	ASSERT_EQ(wanted->length, found->length);
	ASSERT_EQ(wanted->count, found->count);
	ASSERT_EQ(wanted->text, found->text);
	ASSERT_EQ(wanted->offset, found->offset);
}

/* With @times of 0, the longest common substring. */
static void check_longest(METADATA, size_t times)
{
	struct tries_substring wanted = {}, found;
	size_t text, offset, length, texts;
	int result;

	for (text = 0, offset = 0; is_place(&text, &offset); offset++) {
		for (length = wanted.length + 1;
		     offset + length <= trial.text[text].size; length++) {
			size_t count = count_sites(trial.bytes[text] + offset,
						   length, &texts);

			if (times ? count >= times : texts == trial.texts)
				wanted = (struct tries_substring){ text, offset,
								   length, count };
		}
	}
	result = UNTIL_IT_WORKS(times ? tries_text_repeat(trial.index, times,
							  &found) :
					tries_text_common(trial.index, &found),
				(void)0);
	check_found(_metadata, result, &wanted, &found);
}

static void check_frequent(METADATA, size_t length)
{
	struct tries_substring wanted = {}, found;
	size_t text, offset, count;
	int result;

	for (text = 0, offset = 0; is_place(&text, &offset); offset++) {
		if (offset + length > trial.text[text].size)
			continue;
		count = count_sites(trial.bytes[text] + offset, length, NULL);
		if (count > wanted.count)
			wanted = (struct tries_substring){ text, offset, length,
							   count };
	}
	result = UNTIL_IT_WORKS(tries_text_frequent(trial.index, length, &found),
				(void)0);
	check_found(_metadata, result, &wanted, &found);
}

/* Of a place and a strand. */
static bool identifies(size_t text, size_t offset, size_t length)
{
	const char *bytes = trial.bytes[text] + offset;

	return count_sites(bytes, length, NULL) == 1 &&
	       !(trial.both_strands && has_at(text, offset, bytes, length, true));
}

static void check_identifiers(METADATA)
{
	size_t text, offset, length, i = 0;

	LISTED(tries_text_identifiers);
	for (text = 0, offset = 0; is_place(&text, &offset); offset++) {
		for (length = 1; offset + length <= trial.text[text].size &&
				 !identifies(text, offset, length);)
			length++;
		ASSERT_EQ(offset, trial.got[i].offset);
		ASSERT_EQ(length, trial.got[i++].length);
	}
	ASSERT_EQ(i, trial.visited);
}

static void check_queries(METADATA, bool is_short)
{
	size_t i;

	check_patterns(_metadata);
	if (!is_short)
		return;
	for (i = 0; i < 4; i++) {
		check_longest(_metadata, i < 3 ? i : 3 + below(SHORT));
		check_frequent(_metadata, 1 + i);
	}
	check_identifiers(_metadata);
}

static void map_again(METADATA, const struct tries_text_setup *setup)
{
	struct tries_text_setup other = { (const char *[]){
		trial.ignores_case ? NULL : "ignore-case=yes", NULL } };
	char path[] = "/tmp/tries-XXXXXX";
	FILE *out = fdopen(mkstemp(path), "w");

	ASSERT_EQ(0, tries_text_save(trial.index, out));
	fclose(out);
	tries_text_free(trial.index);
	EXPECT_EQ(-ESTALE, tries_text_map(&trial.index, path, trial.text,
					  trial.texts, &other, NULL));
	ASSERT_EQ(0, UNTIL_IT_WORKS(tries_text_map(&trial.index, path, trial.text,
						   trial.texts, setup, NULL),
				    ASSERT_EQ(0, memory.bytes)));
	unlink(path);
}

static void check_indexes(METADATA, bool is_short)
{
	struct tries_text_setup setup = {
		(const char *[]){ trial.ignores_case ? "ignore-case=yes" :
						       "ignore-case=no",
				  trial.both_strands ? "both-strands=yes" :
						       "both-strands=no",
				  NULL },
		&failing
	};
	size_t index;

	for_each_structure(index, "text") {
		const char *name = tries_structure(index)->name;

		if (trial.texts > 1 && strncmp(name, "suffix-", 7))
			continue;
		/* Each of a dictionary's keys is an allocation, too many to fail in turn. */
		ASSERT_EQ(0,
			  strncmp(name, "suffix-", 7) ?
				  tries_text_new(&trial.index, name, trial.text,
						 1, &setup, NULL) :
				  UNTIL_IT_WORKS(tries_text_new(&trial.index,
								name, trial.text,
								trial.texts,
								&setup, NULL),
						 ASSERT_EQ(0, memory.bytes)));
		check_queries(_metadata, is_short);
		if (!strcmp(name, "suffix-array")) {
			map_again(_metadata, &setup);
			check_patterns(_metadata);
		}
		tries_text_free(trial.index);
		ASSERT_EQ(0, memory.bytes);
	}
}

/* Few letters make many substrings that are their own reverse complement. */
static void make_texts(size_t most)
{
	static const struct tries_span alphabets[] = {
		{ "AT", 2 },	 { "ACGT", 4 },	    { "aAtTcG", 6 },
		{ "NNNNAT", 6 }, { "AUaugC", 6 },   { "ATRYKMBVDHSWNU", 14 },
		{ "AT\0-", 4 },	 { "@AZ[`az{", 8 },
	};
	const struct tries_span *letters = &alphabets[below(ARRAY_SIZE(alphabets))];
	bool has_t = false, has_u = false;
	size_t text, offset;

	trial.texts = below(2) ? 1 : 1 + below(TEXTS_MAX);
	for (text = 0; text < trial.texts; text++)
		trial.text[text] = (struct tries_span){ trial.bytes[text],
							below(most + 1) };
	for (text = 0, offset = 0; is_place(&text, &offset); offset++) {
		char c = ((const char *)letters->bytes)[below(letters->size)];

		trial.bytes[text][offset] = c;
		has_t |= toupper(c) == 'T';
		has_u |= toupper(c) == 'U';
	}
	trial.is_rna = has_u && !has_t;
}

FIXTURE(options){};

FIXTURE_SETUP(options)
{
}

FIXTURE_TEARDOWN(options)
{
}

TEST_F_TIMEOUT(options, on_short_texts, SECONDS)
{
	int round;

	for (round = 0; round < 600; round++) {
		trial.ignores_case = round % 3 != 0;
		trial.both_strands = round % 3 != 1;
		make_texts(round % 2 ? SHORT : SHORT / 4);
		check_indexes(_metadata, true);
	}
}

TEST_F_TIMEOUT(options, with_long_patterns, SECONDS)
{
	int round;

	for (round = 0; round < 80; round++) {
		trial.ignores_case = round & 1;
		trial.both_strands = round & 2;
		make_texts(SIZE_MOST);
		check_indexes(_metadata, false);
	}
}

static struct tries_text *index_of(METADATA, const char *text, const char *option)
{
	struct tries_text_setup setup = { (const char *[]){ option, NULL } };
	struct tries_text *index;

	ASSERT_EQ(0, tries_text_new(&index, "suffix-tree",
				    &(struct tries_span){ text, strlen(text) },
				    1, &setup, NULL));
	return index;
}

static bool is_folded(wint_t code)
{
	return (code >= 0xc0 && code <= 0x17e && code != 0x130) ||
	       (code >= 0x218 && code <= 0x21b) ||
	       (code >= 0x386 && code <= 0x3ce) ||
	       (code >= 0x400 && code <= 0x52f);
}

/* The C library's lower case, which leaves the final sigma alone. */
static wint_t lower(wint_t code)
{
	return code == 0x3c2 ? 0x3c3 : is_folded(code) ? towlower(code) : code;
}

TEST_F(options, fold_letters_of_two_bytes_as_the_c_library_does)
{
	char text[2 * 0x800] = "", *end = text;
	struct tries_text *index;
	wint_t code, other;

	if (!setlocale(LC_CTYPE, "C.UTF-8"))
		SKIP(return, "there is no locale C.UTF-8");
	for (code = 0x80; code < 0x800; code++)
		end += wcrtomb(end, code, NULL);
	index = index_of(_metadata, text, "ignore-case=yes");
	for (code = 0x80; code < 0x800; code++) {
		size_t i = 0;

		trial.visited = 0;
		ASSERT_EQ(0, tries_text_locate(index, text + 2 * (code - 0x80),
					       2, collect, NULL));
		for (other = 0x80; other < 0x800; other++)
			if (lower(other) == lower(code))
				ASSERT_EQ(2 * (other - 0x80),
					  trial.got[i++].offset);
		ASSERT_EQ(i, trial.visited);
	}
	tries_text_free(index);

	index = index_of(_metadata, "\204\303A\303", "ignore-case=yes");
	EXPECT_EQ(1, tries_text_count(index, "\204\303a\303", 4));
	EXPECT_EQ(0, tries_text_count(index, "\244", 1));
	tries_text_free(index);
}

TEST_F(options, that_cannot_apply_are_refused)
{
	struct tries_text *index = index_of(_metadata, "ACGT", "both-strands=yes");
	struct tries_text_setup setup = { (const char *[]){
		"words=yes", "both-strands=yes", NULL } };
	struct tries_span text = { "ACGT", 4 };

	EXPECT_EQ(-EOPNOTSUPP, tries_text_suffixes(index, collect, NULL));
	EXPECT_EQ(-EOPNOTSUPP, tries_text_draw(index, stdout));
	tries_text_free(index);
	EXPECT_EQ(-EINVAL, tries_text_new(&index, "suffix-array", &text, 1,
					  &setup, NULL));
	setup.options = (const char *[]){ "ignore-case=perhaps", NULL };
	EXPECT_EQ(-EINVAL, tries_text_new(&index, "suffix-array", &text, 1,
					  &setup, NULL));
}

TEST_HARNESS_MAIN
