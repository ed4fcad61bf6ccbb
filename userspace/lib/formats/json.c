// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the routes in JSON: a list of ip's objects, one such object, or FRR's map
 * from prefixes to lists. A route at a time goes to json-c, as a whole table's
 * tree would take gigabytes.
 */

#include <errno.h>
#include <stdlib.h>

#include "formats.h"
#include "json.h"
#include "common/unread.h"

#define VALUE_MAX (1 << 18)
#define PEEKED_MAX 4096
#define ESCAPE '\033'

enum outcome {
	FAILED = -1,
	ENDED_EARLY,
	TAKEN
};

/* @line: where the route in @text begins. */
struct json {
	struct daemon_route *route;
	struct textfile *file;
	u32 line;
	char text[VALUE_MAX + UTF8_MAX_BYTES];
};

/* Blanks, byte-order marks, and the commas between values. */
static bool is_filler(int c)
{
	return (c <= ' ' && c != EOF) || c >= 0x80 || c == ',';
}

/* The next character from @at on that means something, or EOF. */
static int peek(struct textfile *file, size_t *at, bool within_line)
{
	int until = 0, c;

	while (*at < PEEKED_MAX && (c = textfile_peek(file, (*at)++)) != EOF) {
		if (within_line && (c == '\n' || c == '\r' || c == '#'))
			break;
		if (until)
			until = c == until || c == '\r' ? 0 : until;
		else if (c == ESCAPE || c == '#')
			until = c == ESCAPE ? 'm' : '\n';
		else if (!is_filler(c))
			return c;
	}
	return EOF;
}

/* Does the next line begin with "{", "[{" or "[]"? */
bool json_is_next(struct textfile *file)
{
	size_t at = file->after_cr && textfile_peek(file, 0) == '\n';
	int c = peek(file, &at, true);

	if (c != '[')
		return c == '{';
	c = peek(file, &at, false);
	return c == '{' || c == ']' || c == EOF;
}

/* After a brace: is it FRR's map of prefixes, or its map of VRFs to those? */
static bool is_map(struct textfile *file)
{
	char key[PREFIX_TEXT_SIZE];
	size_t at = 0, size;
	int depth, c;

	for (depth = 0; depth < 2; depth++) {
		c = peek(file, &at, false);
		if (c != '"')
			return c == '}';
		for (size = 0; (c = peek(file, &at, false)) != '"' && c != EOF;)
			if (size < sizeof(key) - 1)
				key[size++] = c;
		key[size] = '\0';
		if (find_address(key) == key)
			return true;
		if (peek(file, &at, false) != ':' || peek(file, &at, false) != '{')
			break;
	}
	return false;
}

/* Appends a character, leaving colours out. Returns its end, or NULL. */
static char *get(struct json *json, char *to)
{
	struct textfile *file = json->file;
	char *end = textfile_get(file, to);

	while (end && *to == ESCAPE) {
		while (textfile_get(file, to) && *to != 'm')
			;
		end = textfile_get(file, to);
	}
	if (end && (*to == '\r' || (*to == '\n' && !file->after_cr)))
		file->number++;
	file->after_cr = end && *to == '\r';
	return end;
}

/* The next character that means something, or EOF. */
static int get_token(struct json *json)
{
	bool in_comment = false;
	u8 c;

	do {
		if (!get(json, json->text))
			return EOF;
		c = *json->text;
		in_comment = c == '#' || (in_comment && c != '\n' && c != '\r');
	} while (in_comment || is_filler(c));
	json->line = json->file->number;
	return c;
}

/* The rest of the object, list or string that @json->text begins. */
static enum outcome collect(struct json *json, struct error *error)
{
	bool quoted = *json->text == '"', escaped = false;
	char *to = json->text + 1, *end;
	u32 depth = !quoted;

	for (; depth || quoted; to = end) {
		if (to >= json->text + VALUE_MAX)
			return fail(error, "the route is longer than %d bytes",
				    VALUE_MAX);
		end = get(json, to);
		if (!end)
			return ENDED_EARLY;
		if (!quoted)
			depth += (*to == '{' || *to == '[') -
				 (*to == '}' || *to == ']');
		quoted ^= *to == '"' && !escaped;
		escaped = *to == '\\' && !escaped;
	}
	*to = '\0';
	return TAKEN;
}

/* An object of ip's, or a list of FRR's. */
static enum outcome take_value(struct json *json, struct error *error)
{
	enum outcome outcome = collect(json, error);
	enum json_tokener_error cause;
	struct json_object *value;
	int err;

	if (outcome != TAKEN)
		return outcome;
	/* json-c has no cause of its own for a failed allocation. */
	errno = 0;
	value = json_tokener_parse_verbose(json->text, &cause);
	if (!value && errno == ENOMEM)
		return fail_memory(error);
	if (!value)
		return fail(error, "this is not JSON: %s",
			    json_tokener_error_desc(cause));
	err = *json->text == '{' ?
		      json_take_route(json->route->reader, value, json->line,
				      error) :
		      json_take_frr_routes(json->route, value, json->line, error);
	json_object_put(value);
	return err ? FAILED : TAKEN;
}

static enum outcome unexpected(int c, const char *wanted, struct error *error)
{
	return c == EOF ? ENDED_EARLY :
			  fail(error, "'%c' stands where %s should", c, wanted);
}

/* Each route names its prefix and its VRF, so the keys say nothing more. */
static enum outcome take_map(struct json *json, struct error *error)
{
	enum outcome outcome = TAKEN;
	bool at_value = false;
	u32 depth = 1;

	while (depth && outcome == TAKEN) {
		int c = get_token(json);

		if (c == '{' || c == '}')
			depth += c == '{' ? 1 : -1;
		else if (c == '[' && at_value)
			outcome = take_value(json, error);
		else if (c == '"' && !at_value)
			outcome = collect(json, error);
		else if (c != ':')
			outcome = unexpected(c, "a prefix and its list of routes",
					     error);
		at_value = c == ':';
	}
	return outcome;
}

static enum outcome take_list(struct json *json, struct error *error)
{
	enum outcome outcome = TAKEN;
	int c;

	while (outcome == TAKEN && (c = get_token(json)) != ']')
		outcome = c == '{' ? take_value(json, error) :
				     unexpected(c, "a route's '{'", error);
	return outcome;
}

/**
 * json_take() - take the value that json_is_next() has seen
 * @route: for FRR's routes, with the reader for all
 * @file: is left on the value's last line
 * @error: the cause of a failure
 *
 * Return: 0 or -1.
 */
int json_take(struct daemon_route *route, struct textfile *file,
	      struct error *error)
{
	struct reader *reader = route->reader;
	struct json *json = malloc(sizeof(*json));
	enum outcome outcome;

	if (!json)
		return fail_memory(error);
	json->route = route;
	json->file = file;
	json->line = ++file->number;
	if (get_token(json) == '[')
		outcome = take_list(json, error);
	else
		outcome = is_map(file) ? take_map(json, error) :
					 take_value(json, error);
	if (outcome == ENDED_EARLY) {
		json->line = file->number;
		outcome = reader_cut_off(reader, json->line, error);
	}
	/* ip(8) prints the whole table on one line. */
	if (outcome == FAILED && !error->located) {
		fail(error, "before byte %llu: %s",
		     (unsigned long long)source_offset(reader->source),
		     error->text);
		fail_at(error, reader->table->name, json->line);
	}
	file->number--;
	free(json);
	return outcome == FAILED ? -1 : 0;
}
