// SPDX-License-Identifier: GPL-2.0
/* Building the suffix array and tree, and counting patterns, beside libdivsufsort. */

#include <divsufsort.h>
#include <stdlib.h>

#include "bench.h"

#define TEXT "/usr/share/dictd/gcide.dict.dz"
#define TEXT_SIZE 30000000
#define QUICK_SIZE 200000
#define PATTERNS 50000
#define QUICK_PATTERNS 1000

struct meter {
	size_t bytes, most;
};

static void *allocate(void *context, size_t size)
{
	struct meter *meter = context;

	meter->bytes += size;
	meter->most = max(meter->most, meter->bytes);
	return malloc(size);
}

static void release(void *context, void *block, size_t size)
{
	((struct meter *)context)->bytes -= size;
	free(block);
}

static int differs(const struct tries_substring *suffix, void *context)
{
	const s32 **next = context;

	return suffix->offset != (size_t) * (*next)++;
}

/* With @wanted, the order is checked against it. Memory is at its peak, with the text's. */
static int time_ours(const char *name, const struct tries_span *text,
		     const s32 *wanted, double *seconds, double *bytes,
		     struct error *error)
{
	struct meter meter = { text->size };
	struct tries_allocator allocator = { allocate, release, &meter };
	double start = bench_now();
	struct tries_text *index;
	int result = tries_text_new(&index, name, text, 1,
				    &(struct tries_text_setup){
					    .allocator = &allocator },
				    NULL);

	*seconds = bench_now() - start;
	*bytes = (double)meter.most / text->size;
	if (!result && wanted)
		result = tries_text_suffixes(index, differs, &wanted);
	tries_text_free(index);
	return result > 0 ? fail(error, "%s differs from libdivsufsort", name) :
			    fail_with(result, NULL, error);
}

static int compare(const char *title, const struct tries_span *text, int passes,
		   struct error *error)
{
	double array[PASSES], tree[PASSES], theirs[PASSES], array_bytes,
		tree_bytes, each = 1e9 / text->size;
	int pass, err = 0;

	for (pass = 0; !err && pass < passes; pass++) {
		double start = bench_now();
		s32 *order = bench_malloc(text->size * sizeof(*order));

		if (!order || divsufsort(text->bytes, order, text->size))
			err = fail_memory(error);
		theirs[pass] = bench_now() - start;
		err = err ?:
			      time_ours("suffix-array", text, pass ? NULL : order, &array[pass], &array_bytes, error) ?:
			      time_ours("suffix-tree", text, NULL, &tree[pass],
					&tree_bytes, error);
		free(order);
	}
	if (err)
		return -1;
	printf("%-10s %9zu %8.1f %6.2f %8.1f %6.2f", title, text->size,
	       bench_median(array, passes) * each, array_bytes,
	       bench_median(tree, passes) * each, tree_bytes);
	printf(" %10.1f %6.2f", bench_median(theirs, passes) * each,
	       bench_median(theirs, passes) / bench_median(array, passes));
	putchar('\n');
	return 0;
}

static int compare_sizes(const struct bench_call *call, const char *title,
			 const u8 *bytes, size_t size, struct error *error)
{
	int passes = call->quick ? 1 : PASSES;

	return compare(title, &(struct tries_span){ bytes, DIV_ROUND_UP(size, 10) }, passes, error) ?:
		       compare(title, &(struct tries_span){ bytes, size },
			       passes, error);
}

/* Two suffix arrays of one text. */
struct counters {
	struct tries_span text;
	struct tries_text *index;
	s32 *order;
};

/* Parts of the text. One byte of each @changed one is replaced, so that most of those are absent. */
static void draw_patterns(const struct tries_span *text, u8 *pattern,
			  size_t count, size_t length, bool changed, u64 *random)
{
	const u8 *bytes = text->bytes;

	for (; count--; pattern += length) {
		memcpy(pattern,
		       bytes + bench_random(random) % (text->size - length + 1),
		       length);
		if (changed) {
			size_t at = bench_random(random) % length;

			pattern[at] = bytes[bench_random(random) % text->size];
		}
	}
}

/* Returns the sum of their counts. */
static u64 time_counts(const struct counters *counters, bool is_peer,
		       const u8 *pattern, size_t count, size_t length, double *ns)
{
	const struct tries_span *text = &counters->text;
	double start = bench_now();
	u64 sum = 0;
	s32 first;
	size_t i;

	for (i = 0; i < count; i++, pattern += length)
		sum += is_peer ?
			       (size_t)sa_search(text->bytes, text->size,
						 pattern, length, counters->order,
						 text->size, &first) :
			       tries_text_count(counters->index, pattern, length);
	*ns = (bench_now() - start) * 1e9 / count;
	return sum;
}

static int race_counts(const struct bench_call *call,
		       const struct counters *counters, size_t length,
		       bool changed, struct error *error)
{
	size_t count = call->quick ? QUICK_PATTERNS : PATTERNS;
	int passes = call->quick ? 1 : PASSES, pass;
	double ours[PASSES], theirs[PASSES];
	u8 *pattern = malloc(count * length);
	bool agree = true;
	u64 random = 1, sum;

	if (!pattern)
		return fail_memory(error);
	for (pass = 0; pass < passes; pass++) {
		draw_patterns(&counters->text, pattern, count, length, changed,
			      &random);
		sum = time_counts(counters, false, pattern, count, length,
				  &ours[pass]);
		agree &= sum == time_counts(counters, true, pattern, count,
					    length, &theirs[pass]);
	}
	free(pattern);
	if (!agree)
		return fail(error, "a count differs from libdivsufsort's");
	printf("%-10s %9zu %8zu %8.0f", changed ? "changed" : "present",
	       counters->text.size, length, bench_median(ours, passes));
	printf(" %10.0f %6.2f", bench_median(theirs, passes),
	       bench_median(theirs, passes) / bench_median(ours, passes));
	putchar('\n');
	return 0;
}

static int compare_counts(const struct bench_call *call, const u8 *bytes,
			  size_t size, struct error *error)
{
	static const struct {
		size_t length;
		bool changed;
	} rows[] = { { 4 }, { 8 }, { 20 }, { 100 }, { 12, true } };
	struct counters counters = { { bytes, size } };
	int err = tries_text_new(&counters.index, "suffix-array",
				 &counters.text, 1, NULL, NULL);
	size_t i;

	if (!err) {
		counters.order = bench_malloc(size * sizeof(*counters.order));
		if (!counters.order || divsufsort(bytes, counters.order, size))
			err = -ENOMEM;
	}
	err = fail_with(err, NULL, error);
	for (i = 0; !err && i < ARRAY_SIZE(rows); i++)
		if (rows[i].length <= size)
			err = race_counts(call, &counters, rows[i].length,
					  rows[i].changed, error);
	tries_text_free(counters.index);
	free(counters.order);
	return err;
}

/* @bytes are overwritten. */
static int compare_all(const struct bench_call *call, u8 *bytes, size_t size,
		       struct error *error)
{
	printf("Counting a pattern, in ns.\n\n%-10s %9s %8s %8s %10s %6s\n", "",
	       "size", "length", "array", "sa_search", "ratio");
	if (compare_counts(call, bytes, DIV_ROUND_UP(size, 10), error) ||
	    compare_counts(call, bytes, size, error))
		return -1;
	printf("\nBuilding, in ns for each character; and bytes for each at the peak, with the text.\n\n"
	       "%-10s %9s %8s %6s %8s %6s %10s %6s\n",
	       "", "size", "array", "bytes", "tree", "bytes", "divsufsort",
	       "ratio");
	if (compare_sizes(call, "real text", bytes, size, error))
		return -1;
	return compare_sizes(call, "one byte", memset(bytes, 'a', size), size,
			     error);
}

int bench_text(const struct bench_call *call, struct error *error)
{
	struct source *source = source_open(call->file ?: TEXT, error);
	u8 *bytes = source ? bench_malloc(TEXT_SIZE) : NULL;
	size_t size = bytes ? source_read(source, bytes,
					  call->quick ? QUICK_SIZE : TEXT_SIZE) :
			      0;
	int err;

	if (!source)
		return -1;
	if (size && !source->problem) {
		err = compare_all(call, bytes, size, error);
		putchar('\n');
	} else {
		err = bytes ? fail(error, "%s: %s", source->name,
				   source->problem ?: "it is empty") :
			      fail_memory(error);
	}
	source_close(source);
	free(bytes);
	return err;
}
