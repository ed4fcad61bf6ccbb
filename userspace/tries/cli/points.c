// SPDX-License-Identifier: GPL-2.0
/* A file of points, under commands. A point's value is where its label begins. */

#include <math.h>
#include <stdlib.h>

#include "point_file.h"
#include "points/interleave.h"
#include "words.h"

#define NAME "pr-kd-tree"
#define COMMANDS "nearest within range insert delete count draw code"
#define WORDS_MAX 4
#define USUAL_BITS 16
#define DRAWN_MAX 2000

/* The first point says how many @dimensions there are. A file's wait in @coordinates and @values. */
struct session {
	const struct call *call;
	struct tries_points *points;
	size_t dimensions;
	struct buffer labels, coordinates, values;
	bool prints_distance;
};

static int begin(struct session *session, size_t dimensions, struct error *error)
{
	const char *why = NULL;
	int err;

	if (session->points && dimensions != session->dimensions)
		return fail(error,
			    "the points have %zu coordinates, and this has %zu",
			    session->dimensions, dimensions);
	if (session->points)
		return 0;
	session->dimensions = dimensions;
	err = tries_points_new(&session->points, dimensions,
			       options_of(session->call), NULL, &why);
	return fail_with(err, why, error) ?:
		       buffer_add(&session->labels, "", 1, error);
}

static int check(int code, struct error *error)
{
	return fail_with(code,
			 code == -EDOM ? "a point's coordinates must be finite" :
					 NULL,
			 error);
}

static int keep_label(struct session *session, const char *label, void **value,
		      struct error *error)
{
	*value = (void *)(uintptr_t)(*label ? session->labels.size : 0);
	return *label ? buffer_add(&session->labels, label, strlen(label) + 1,
				   error) :
			0;
}

static int collect(const double *point, size_t dimensions, const char *label,
		   void *context, struct error *error)
{
	struct session *session = context;
	void *value;

	if (begin(session, dimensions, error) ||
	    keep_label(session, label, &value, error) ||
	    buffer_add(&session->coordinates, point,
		       dimensions * sizeof(*point), error))
		return -1;
	return buffer_add(&session->values, &value, sizeof(value), error);
}

static int load(struct session *session, const char *path, struct error *error)
{
	int err = point_file_read(path, session->call->columns, collect,
				  session, error);

	if (!err && session->points)
		err = check(tries_points_insert_all(
				    session->points,
				    (const double *)session->coordinates.bytes,
				    (void *const *)session->values.bytes,
				    session->values.size / sizeof(void *)),
			    error);
	free(session->coordinates.bytes);
	free(session->values.bytes);
	return err;
}

static int insert(struct session *session, const double *point,
		  const char *label, struct error *error)
{
	void *value;

	if (keep_label(session, label, &value, error) ||
	    check(tries_points_insert(session->points, point, value), error))
		return -1;
	puts("new");
	return 0;
}

static int parse_point(struct session *session, const char *text, double *point,
		       struct error *error)
{
	size_t dimensions = 0, size;
	char cell[400];

	for (;; text += size + 1) {
		size = strcspn(text, ",");
		snprintf(cell, sizeof(cell), "%.*s",
			 (int)min(size, sizeof(cell)), text);
		if (dimensions == TRIES_DIMENSIONS_MAX || size >= sizeof(cell) ||
		    !parse_coordinate(cell, &point[dimensions++]))
			return fail(error,
				    "a point is up to 64 numbers with commas between, as in 0.5,-2; not '%.80s'",
				    cell);
		if (!text[size])
			return begin(session, dimensions, error);
	}
}

/* With the fewest digits that give it back. */
static void print_number(const char *before, double number)
{
	char text[DBL_MAX_10_EXP + 8];
	int digits = DBL_DIG;

	do
		snprintf(text, sizeof(text), "%.*g", digits++, number);
	while (strtod(text, NULL) != number);
	printf("%s%s", before, text);
}

static int print_point(const struct tries_point *point, void *context)
{
	const struct session *session = context;
	const char *label = session->labels.bytes + (uintptr_t)point->value;
	size_t axis;

	for (axis = 0; axis < session->dimensions; axis++)
		print_number(axis ? "," : "", point->coordinates[axis]);
	if (session->prints_distance)
		print_number(" ", point->distance);
	if (*label) {
		putchar(' ');
		print_word(label, strlen(label));
	}
	putchar('\n');
	return 0;
}

/* From the halves down, as the textbooks spell a point of the unit square. */
static int print_code(const struct session *session, const double *point,
		      size_t bits, struct error *error)
{
	size_t i;

	for (i = 0; i < session->dimensions; i++)
		if (point[i] < 0 || point[i] >= 1)
			return fail(error,
				    "'code' takes coordinates from 0 up to 1");
	for (i = 0; i < min(bits, 1074 * session->dimensions); i++)
		putchar('0' + cut_bit((struct cut){ -1 - i / session->dimensions,
						    i % session->dimensions },
				      point));
	putchar('\n');
	return 0;
}

static int print_within(struct session *session, const double *point,
			const char *radius, struct error *error)
{
	double distance;

	if (!parse_coordinate(radius, &distance) || distance < 0)
		return fail(error, "a distance is a number from 0; not '%.80s'",
			    radius);
	return check(tries_points_within(session->points, point, distance,
					 print_point, session),
		     error);
}

static int obey_with_point(struct session *session, const char *name,
			   const double *point, const char *more,
			   struct error *error)
{
	size_t count = strcmp(name, "code") ? 1 : USUAL_BITS;
	double high[TRIES_DIMENSIONS_MAX];

	session->prints_distance = word_is_among(name, "nearest within");
	if (!strcmp(name, "insert"))
		return insert(session, point, more ?: "", error);
	if (!strcmp(name, "within") && more)
		return print_within(session, point, more, error);
	if (!strcmp(name, "delete") && !more) {
		puts(tries_points_delete(session->points, point, NULL) ?
			     "deleted" :
			     "absent");
		return 0;
	}
	if (!strcmp(name, "range") && more)
		return parse_point(session, more, high, error) ?:
			       tries_points_range(session->points, point, high,
						  print_point, session);
	if (!word_is_among(name, "nearest code"))
		return fail(error, "'%s' has too %s arguments; try 'tries --help'",
			    name, more ? "many" : "few");
	if (more && parse_count(more, &count, error))
		return -1;
	if (!strcmp(name, "code"))
		return print_code(session, point, count, error);
	return check(tries_points_nearest(session->points, point, count,
					  print_point, session),
		     error);
}

static int obey_words(struct session *session, char *const *word, int words,
		      struct error *error)
{
	size_t count = session->points ? tries_points_count(session->points) : 0;
	bool takes_point = !word_is_among(*word, "count draw");
	double point[TRIES_DIMENSIONS_MAX];

	if (!word_is_among(*word, COMMANDS) || !strstr(COMMANDS, *word))
		return fail(error, "no command '%.80s'%s", *word,
			    word_suggest(*word, COMMANDS));
	if (takes_point ? words < 2 || words > 3 : words > 1)
		return fail(error, "'%s' has too %s arguments; try 'tries --help'",
			    *word, words > 1 ? "many" : "few");
	if (takes_point)
		return parse_point(session, word[1], point, error) ?:
			       obey_with_point(session, *word, point,
					       words > 2 ? word[2] : NULL, error);
	if (!strcmp(*word, "count")) {
		printf("%zu\n", count);
		return 0;
	}
	if (!count || count > DRAWN_MAX)
		return fail(error, "only a tree of 1 to %d points is drawn",
			    DRAWN_MAX);
	return check(tries_points_draw(session->points, stdout), error);
}

static int obey(char *line, size_t size, void *session, struct error *error)
{
	char *word[WORDS_MAX], *end = line + size;
	struct tries_span span;
	int words = 0, found = 0;

	while (words < WORDS_MAX &&
	       (found = take_word(&line, end, &span, error)) > 0)
		word[words++] = (char *)span.bytes;
	return found < 0 ? -1 : obey_words(session, word, words, error);
}

int cmd_points(const struct call *call, struct error *error)
{
	bool is_named = call->words > 1 && !strcmp(call->word[0], NAME);
	int words = call->words - 1 - is_named, err;
	char **word = call->word + is_named;
	struct session session = { call };

	if (!words && !strcmp(*word, "-"))
		return fail(error,
			    "the points come from standard input, so give the command as arguments");
	err = load(&session, *word, error);
	if (!err)
		err = words ? obey_words(&session, word + 1, words, error) :
			      lines_obey(obey, &session, error);
	tries_points_free(session.points);
	free(session.labels.bytes);
	return err;
}
