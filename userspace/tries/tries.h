/* SPDX-License-Identifier: GPL-2.0 */
/* libtries: digital search structures. libtries(3) is the contract. */
#ifndef _TRIES_H
#define _TRIES_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Functions that return int give a negative errno for a failure, which changes nothing. */

#define TRIES_KEY_MAX ((size_t)1 << 27)

/* @release is told the size that was asked for. */
struct tries_allocator {
	void *(*allocate)(void *context, size_t size);
	void (*release)(void *context, void *block, size_t size);
	void *context;
};

/* @kind is "dictionary", "text" or "points". */
struct tries_structure {
	const char *name, *kind, *summary;
};

const struct tries_structure *tries_structure(size_t index);

struct tries_span {
	const void *bytes;
	size_t size;
};

/* Dictionaries. */

struct tries;

struct tries_entry {
	const void *key;
	size_t size;
	void *value;
};

/* The key lasts until it returns. Anything but 0 stops the listing, and is its result. */
typedef int (*tries_visit_fn)(const struct tries_entry *entry, void *context);

typedef int (*tries_similar_fn)(const struct tries_entry *entry,
				size_t distance, void *context);

/* A flag: two neighbours that change places are one edit. */
#define TRIES_TRANSPOSE 1U

/* NaN for a value that has no weight. */
typedef double (*tries_weight_fn)(void *value, void *context);

/* A value as bytes, and back. Anything but 0 stops the call, and is its result. */
typedef int (*tries_encode_fn)(void *value, struct tries_span *bytes,
			       void *context);
typedef int (*tries_decode_fn)(const struct tries_span *bytes, void **value,
			       void *context);

enum tries_figure {
	TRIES_NODES,
	TRIES_BRANCHES,
	TRIES_LINKS,
	TRIES_HEIGHT,
	TRIES_PATH_LENGTH,
	TRIES_BYTES,
};

int tries_new(struct tries **tries, const char *name, const char *const *options,
	      const struct tries_allocator *allocator, const char **why);
void tries_free(struct tries *tries);

int tries_insert(struct tries *tries, const void *key, size_t size, void *value,
		 void **old);
int tries_find_or_insert(struct tries *tries, const void *key, size_t size,
			 void ***value);
int tries_insert_all(struct tries *tries, const struct tries_entry *entry,
		     size_t count);
int tries_join(struct tries *tries, const struct tries *other);
int tries_find(const struct tries *tries, const void *key, size_t size,
	       void **value);
int tries_delete(struct tries *tries, const void *key, size_t size, void **value);
size_t tries_count(const struct tries *tries);

int tries_rank(const struct tries *tries, const void *key, size_t size,
	       size_t *rank);
int tries_select(const struct tries *tries, size_t rank, size_t count,
		 tries_visit_fn visit, void *context);
int tries_prefixed(const struct tries *tries, const void *prefix, size_t size,
		   tries_visit_fn visit, void *context);
int tries_complete(const struct tries *tries, const void *prefix, size_t size,
		   tries_visit_fn visit, void *context);
int tries_longest_prefix(const struct tries *tries, const void *query,
			 size_t size, size_t *length, void **value);
int tries_similar(const struct tries *tries, const void *query, size_t size,
		  size_t distance, tries_visit_fn visit, void *context);
int tries_similar_with(const struct tries *tries, const void *query,
		       size_t size, size_t distance, unsigned int flags,
		       tries_similar_fn visit, void *context);

void tries_weigh(struct tries *tries, tries_weight_fn weight, void *context);
int tries_top(const struct tries *tries, const void *prefix, size_t size,
	      size_t count, tries_visit_fn visit, void *context);

int tries_save(const struct tries *tries, FILE *out, tries_encode_fn encode,
	       void *context);
int tries_load(struct tries *tries, const void *bytes, size_t size,
	       tries_decode_fn decode, void *context, const char **why);

int tries_scan(const struct tries *tries, tries_visit_fn visit, void *context);
int tries_match(const struct tries *tries, const void *pattern, size_t size,
		int wildcard, size_t distance, tries_visit_fn visit,
		void *context);

int tries_measure(const struct tries *tries, uint64_t *figure, size_t count);
int tries_draw(const struct tries *tries, FILE *out);

/* Text indexes. */

#define TRIES_TEXT_MAX ((size_t)INT32_MAX - 1024)

struct tries_text;

/* Any of these may be NULL. */
struct tries_text_setup {
	const char *const *options;
	const struct tries_allocator *allocator;
	void (*progress)(void *context, unsigned int percent);
	void *context;
};

/* @text is an index into the spans. @count says how often it occurs, where that was asked. */
struct tries_substring {
	size_t text, offset, length, count;
};

typedef int (*tries_substring_fn)(const struct tries_substring *substring,
				  void *context);

int tries_text_new(struct tries_text **index, const char *name,
		   const struct tries_span *text, size_t texts,
		   const struct tries_text_setup *setup, const char **why);
int tries_text_map(struct tries_text **index, const char *path,
		   const struct tries_span *text, size_t texts,
		   const struct tries_text_setup *setup, const char **why);
int tries_text_save(const struct tries_text *index, FILE *out);
void tries_text_free(struct tries_text *index);

size_t tries_text_count(const struct tries_text *index, const void *pattern,
			size_t size);
int tries_text_locate(const struct tries_text *index, const void *pattern,
		      size_t size, tries_substring_fn visit, void *context);
int tries_text_containing(const struct tries_text *index, const void *pattern,
			  size_t size, tries_substring_fn visit, void *context);

int tries_text_repeat(const struct tries_text *index, size_t times,
		      struct tries_substring *found);
int tries_text_common(const struct tries_text *index,
		      struct tries_substring *found);
int tries_text_frequent(const struct tries_text *index, size_t length,
			struct tries_substring *found);
int tries_text_identifiers(const struct tries_text *index,
			   tries_substring_fn visit, void *context);
int tries_text_suffixes(const struct tries_text *index,
			tries_substring_fn visit, void *context);
int tries_text_draw(const struct tries_text *index, FILE *out);

/* Points. */

#define TRIES_DIMENSIONS_MAX 64

struct tries_points;

/* @coordinates last until the next change. Only _nearest() and _within() give a @distance. */
struct tries_point {
	const double *coordinates;
	void *value;
	double distance;
};

typedef int (*tries_point_fn)(const struct tries_point *point, void *context);

int tries_points_new(struct tries_points **points, size_t dimensions,
		     const char *const *options,
		     const struct tries_allocator *allocator, const char **why);
void tries_points_free(struct tries_points *points);

int tries_points_insert(struct tries_points *points, const double *coordinates,
			void *value);
int tries_points_insert_all(struct tries_points *points, const double *coordinates,
			    void *const *value, size_t count);
int tries_points_delete(struct tries_points *points, const double *coordinates,
			void *const *value);
size_t tries_points_count(const struct tries_points *points);

int tries_points_range(const struct tries_points *points, const double *low,
		       const double *high, tries_point_fn visit, void *context);
int tries_points_nearest(const struct tries_points *points,
			 const double *coordinates, size_t count,
			 tries_point_fn visit, void *context);
int tries_points_within(const struct tries_points *points,
			const double *coordinates, double distance,
			tries_point_fn visit, void *context);
int tries_points_draw(const struct tries_points *points, FILE *out);

#ifdef __cplusplus
}
#endif

#endif
