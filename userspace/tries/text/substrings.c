// SPDX-License-Identifier: GPL-2.0
/*
 * Questions about the whole text, each in a pass or two over the sorted suffixes.
 * A substring is a run of them that share it; of equal answers the first in the
 * text is given.
 */

#include "letters.h"
#include "text.h"

/**
 * struct run - suffixes of neighbouring ranks, and whether they are enough
 * @asked: the index that the question is about
 * @index: that, or @both
 * @both: the index of both strands, or NULL
 * @sorted: its suffixes
 * @times: as many are enough; or 0 for one from each text
 * @first: the first one's rank
 * @end: past the last
 * @in_text: without @times: how many are from each text
 * @texts: how many of those are not 0
 */
struct run {
	const struct tries_text *asked, *index;
	struct tries_text *both;
	struct sorted sorted;
	size_t times;
	u32 first, end;
	u32 *in_text, texts;
};

/* Whatever the result, @run is for run_end(). */
static int run_begin(struct run *run, const struct tries_text *index, size_t times)
{
	int err = 0;

	*run = (struct run){ index, index, .times = times };
	if (index->both_strands)
		err = strands_index(&run->both, index);
	if (err)
		return err;
	run->index = run->both ?: index;
	return sorted_make(&run->sorted, run->index);
}

static void run_end(struct run *run)
{
	sorted_free(&run->sorted, run->index);
	tries_text_free(run->both);
}

/* A text's other strand counts as that text. */
static u32 *counter_for(const struct run *run, u32 rank)
{
	u32 text = text_at(run->index, run->sorted.order[rank]);

	return &run->in_text[text < run->asked->texts ? text : text - run->asked->texts];
}

static void take_next(struct run *run)
{
	if (run->in_text)
		run->texts += !(*counter_for(run, run->end))++;
	run->end++;
}

static void drop_first(struct run *run)
{
	if (run->in_text)
		run->texts -= !--*counter_for(run, run->first);
	run->first++;
}

static bool is_enough(const struct run *run)
{
	return run->in_text ? run->texts == run->asked->texts :
			      run->end - run->first >= run->times;
}

static u32 length_from(const struct tries_text *index, u32 position)
{
	return index->start[text_at(index, position) + 1] - 1 - position;
}

/* The most that any run shares which is enough. @rising has room for every rank. */
static u32 longest_shared(struct run *run, u32 *rising)
{
	const u32 *lcp = run->sorted.lcp;
	u32 best = 0, head = 0, tail = 0;

	/* Between @head and @tail are the ranks inside the run, each with less in common than all after it. */
	while (run->end < run->index->suffixes) {
		while (tail > head && lcp[rising[tail - 1]] >= lcp[run->end])
			tail--;
		rising[tail++] = run->end;
		for (take_next(run); is_enough(run); drop_first(run)) {
			while (head < tail && rising[head] <= run->first)
				head++;
			best = max(best,
				   head < tail ?
					   lcp[rising[head]] :
					   length_from(run->index,
						       run->sorted.order[run->first]));
		}
	}
	return best;
}

/* How often the run's substring occurs. One that is the same on both strands is in it twice for each site. */
static u32 count_sites(const struct run *run, u32 position, u32 length)
{
	u32 count = run->end - run->first;

	if (run->both && is_own_reverse_complement(run->index->bytes + position,
						   length, run->asked->is_rna))
		return count / 2;
	return count;
}

/* Of the substrings of this @length that are enough, the first; or the most @frequent. */
static int choose(struct run *run, u32 length, bool frequent,
		  struct tries_substring *found)
{
	u32 best = U32_MAX, best_count = 0;

	while (run->first < run->end)
		drop_first(run);
	for (run->first = 0, run->end = 0;
	     length && run->end < run->index->suffixes;) {
		u32 earliest = U32_MAX, count;

		do {
			earliest = min(earliest, run->sorted.order[run->end]);
			take_next(run);
		} while (run->sorted.lcp[run->end] >= length);
		if (is_enough(run) &&
		    (frequent ? run->end - run->first >= best_count :
				earliest < best) &&
		    length_from(run->index, earliest) >= length) {
			count = count_sites(run, earliest, length);
			if (count >= run->times &&
			    (frequent && count != best_count ? count > best_count :
							       earliest < best)) {
				best = earliest;
				best_count = count;
			}
		}
		while (run->first < run->end)
			drop_first(run);
	}
	*found = best_count ? text_substring(run->index, best, length) :
			      (struct tries_substring){};
	found->count = best_count;
	return !!best_count;
}

/*
 * Where @most is too long, as a site was counted on each strand. A substring that
 * is enough stays so without both its ends, but perhaps not without one. So odd and
 * even lengths are bisected apart.
 */
static u32 longest_below(struct run *run, u32 most)
{
	struct tries_substring found;
	u32 best = 0, odd;

	for (odd = 0; odd < 2; odd++) {
		u32 low = 0, high = (most + 1 - odd) / 2, middle;

		/* The longest is tried first, and seldom fails. */
		for (middle = high - 1; low < high; middle = (low + high) / 2) {
			u32 length = 2 * middle + odd;

			if (length <= best || choose(run, length, false, &found)) {
				best = max(best, length);
				low = middle + 1;
			} else {
				high = middle;
			}
		}
	}
	return best;
}

static int choose_longest(struct run *run, struct tries_substring *found)
{
	u32 *rising = take_positions(&run->sorted.heap, run->index->suffixes),
	    most;

	if (!rising)
		return -ENOMEM;
	most = longest_shared(run, rising);
	give_positions(&run->sorted.heap, rising, run->index->suffixes);
	return choose(run, most, false, found) ?:
		       choose(run, longest_below(run, most), false, found);
}

static int find_longest(const struct tries_text *index, size_t times,
			struct tries_substring *found)
{
	struct run run;
	int result = run_begin(&run, index, times);

	if (!result && !times) {
		run.in_text = heap_take_clear(&run.sorted.heap,
					      index->texts * sizeof(u32));
		result = run.in_text ? 0 : -ENOMEM;
	}
	result = result ?: choose_longest(&run, found);
	give_positions(&run.sorted.heap, run.in_text, index->texts);
	run_end(&run);
	return result;
}

/**
 * tries_text_repeat() - the longest substring that occurs so often, overlaps included
 * @index: the index
 * @times: at least, from 1
 * @found: its first occurrence; all zero if there is none
 *
 * Return: 1, 0 if there is none, -EINVAL, -ENOMEM, or -E2BIG if both strands
 * together are past TRIES_TEXT_MAX.
 */
int tries_text_repeat(const struct tries_text *index, size_t times,
		      struct tries_substring *found)
{
	return times ? find_longest(index, times, found) : -EINVAL;
}

/**
 * tries_text_common() - the longest substring that every text has
 * @index: the index
 * @found: as for tries_text_repeat()
 *
 * Return: as tries_text_repeat().
 */
int tries_text_common(const struct tries_text *index, struct tries_substring *found)
{
	return find_longest(index, 0, found);
}

/**
 * tries_text_frequent() - the substring of a given length that occurs most often
 * @index: the index
 * @length: from 1
 * @found: as for tries_text_repeat()
 *
 * Return: as tries_text_repeat().
 */
int tries_text_frequent(const struct tries_text *index, size_t length,
			struct tries_substring *found)
{
	struct run run;
	int result;

	if (!length)
		return -EINVAL;
	result = run_begin(&run, index, 1) ?:
			 choose(&run, min(length, TRIES_TEXT_MAX + 1), true,
				found);
	run_end(&run);
	return result;
}

/**
 * tries_text_identifiers() - visit each position's shortest substring that no other has
 * @index: the index
 * @visit: gets them by text and offset. Where only the text's end tells a suffix
 *	apart, that counts as a byte, so the length is one more than is left
 * @context: for @visit
 *
 * On both strands, what reads the same on each does not tell them apart.
 *
 * Return: 0, what @visit stopped with, -ENOMEM, or -E2BIG as tries_text_repeat().
 */
int tries_text_identifiers(const struct tries_text *index,
			   tries_substring_fn visit, void *context)
{
	struct run run;
	struct sorted *sorted = &run.sorted;
	int result = run_begin(&run, index, 1);
	u32 *length = result ? NULL : take_positions(&sorted->heap, index->size),
	    i;

	if (length)
		memset(length, 0, index->size * sizeof(*length));
	else
		result = result ?: -ENOMEM;
	for (i = 0; !result && i < run.index->suffixes; i++)
		if (sorted->order[i] < index->size)
			length[sorted->order[i]] = 1 + max(sorted->lcp[i],
							   sorted->lcp[i + 1]);
	for (i = 0; !result && i < index->size; i++) {
		struct tries_substring found = text_substring(index, i, length[i]);

		found.count = 1;
		result = length[i] ? visit(&found, context) : 0;
	}
	give_positions(&sorted->heap, length, index->size);
	run_end(&run);
	return result;
}

/**
 * tries_text_suffixes() - visit the suffix array, with its LCP
 * @index: the index
 * @visit: gets each suffix in order; its length is what it shares with the one before
 * @context: for @visit
 *
 * Return: 0, what @visit stopped with, -ENOMEM, or -EOPNOTSUPP for both strands.
 */
int tries_text_suffixes(const struct tries_text *index,
			tries_substring_fn visit, void *context)
{
	struct sorted sorted;
	int result;
	u32 i;

	if (index->both_strands)
		return -EOPNOTSUPP;
	result = sorted_make(&sorted, index);
	for (i = 0; !result && i < index->suffixes; i++) {
		struct tries_substring found =
			text_substring(index, sorted.order[i], sorted.lcp[i]);

		result = visit(&found, context);
	}
	sorted_free(&sorted, index);
	return result;
}
