// SPDX-License-Identifier: GPL-2.0
/* Building the suffix array and tree, beside libdivsufsort. */

#include <stdlib.h>

#include "bench.h"

#define TEXT "/usr/share/dictd/gcide.dict.dz"
#define TEXT_SIZE 30000000
#define QUICK_SIZE 200000

typedef int (*divsufsort_fn)(const u8 *text, s32 *order, s32 size);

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

static int compare(const char *title, const struct tries_span *text,
		   divsufsort_fn peer, int passes, struct error *error)
{
	double array[PASSES], tree[PASSES], theirs[PASSES], array_bytes,
		tree_bytes, each = 1e9 / text->size;
	int pass, err = 0;

	for (pass = 0; !err && pass < passes; pass++) {
		double start = bench_now();
		s32 *order = peer ? bench_malloc(text->size * sizeof(*order)) :
				    NULL;

		if (peer && (!order || peer(text->bytes, order, text->size)))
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
	if (peer)
		printf(" %10.1f %6.2f", bench_median(theirs, passes) * each,
		       bench_median(theirs, passes) / bench_median(array, passes));
	putchar('\n');
	return 0;
}

static int compare_sizes(const struct call *call, const char *title,
			 const u8 *bytes, size_t size, divsufsort_fn peer,
			 struct error *error)
{
	int passes = call->quick ? 1 : PASSES;

	return compare(title, &(struct tries_span){ bytes, DIV_ROUND_UP(size, 10) }, peer, passes, error) ?:
		       compare(title, &(struct tries_span){ bytes, size }, peer,
			       passes, error);
}

int bench_text(const struct call *call, struct error *error)
{
	divsufsort_fn peer = bench_peer("libdivsufsort.so.3", "divsufsort",
					"libdivsufsort-dev");
	struct source *source = source_open(call->file ?: TEXT, error);
	u8 *bytes = source ? bench_malloc(TEXT_SIZE) : NULL;
	size_t size = bytes ? source_read(source, bytes,
					  call->quick ? QUICK_SIZE : TEXT_SIZE) :
			      0;
	int err;

	if (!source)
		return call->file ?
			       -1 :
			       fail(error,
				    "%s; install dict-gcide, or give --file",
				    error->text);
	if (size && !source->problem) {
		printf("Times are in ns for each character, and bytes for each at the peak, with the text.\n\n"
		       "%-10s %9s %8s %6s %8s %6s %10s %6s\n",
		       "", "size", "array", "bytes", "tree", "bytes",
		       "divsufsort", "ratio");
		err = compare_sizes(call, "real text", bytes, size, peer, error) ?:
			      compare_sizes(call, "one byte",
					    memset(bytes, 'a', size), size,
					    peer, error);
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
