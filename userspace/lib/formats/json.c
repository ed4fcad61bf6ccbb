// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the routes in JSON: a list of ip's objects or of prefixes, one such object, or
 * FRR's map from prefixes to lists. Each is taken and freed as soon as it ends, since
 * a whole table's tree would take gigabytes.
 */

#include <yajl/yajl_parse.h>

#include "formats.h"
#include "json.h"
#include "common/unread.h"

#define VALUE_MAX (1 << 18)
#define KEYS_MAX 256
#define DEPTH_MAX 32
#define PIECE_MAX 4096
#define ESCAPE '\033'

/**
 * struct parser - the state of reading one value
 * @route: for FRR's routes, with the reader for all
 * @file: whose lines are counted
 * @error: the cause of a failure
 * @open: the values that have begun, the outermost first, and their lines
 * @depth: how many
 * @key: of the next value, or NULL
 * @line: to blame for a failure
 * @size: bytes since the last route
 * @has_ended: the outermost has been taken
 */
struct parser {
	struct daemon_route *route;
	struct textfile *file;
	struct error *error;
	struct {
		struct json *value;
		u32 line;
	} open[DEPTH_MAX];
	u32 depth;
	char *key;
	u32 line;
	size_t size;
	bool has_ended;
};

static int peek_byte(struct source *source, size_t *at)
{
	return *at < PIECE_MAX && source_peek(source, *at + 1) > *at ?
		       source->next[(*at)++] :
		       EOF;
}

/* Past blanks, byte-order marks, colours, and the commas between values. */
static int peek_token(struct source *source, size_t *at, bool within_line)
{
	bool in_colour = false;
	int c;

	while ((c = peek_byte(source, at)) != EOF &&
	       !(within_line && strchr("\r\n", c))) {
		if (!in_colour && c > ' ' && c < 0x80 && c != ',')
			return c;
		in_colour = c == ESCAPE || (in_colour && c != 'm');
	}
	return EOF;
}

/* True if the next line begins an object, or a list that may have routes. */
bool json_is_next(struct textfile *file)
{
	size_t at = file->after_cr && source_begins_with(file->source, "\n");
	int c = peek_token(file->source, &at, true);

	if (c != '[')
		return c == '{';
	c = peek_token(file->source, &at, false);
	return c == EOF || strchr("{]\"", c);
}

static bool has_routes_of_frr(const struct json *value)
{
	return value->kind == JSON_ARRAY && value->key &&
	       find_address(value->key) == value->key;
}

static int take_item(struct parser *parser, struct json *item)
{
	struct reader *reader = parser->route->reader;

	if (item->kind == JSON_STRING)
		return fields_take(reader,
				   (char *[FIELDS]){ [FIELD_PREFIX] = item->text },
				   parser->line, parser->error);
	if (item->kind == JSON_OBJECT)
		return json_take_route(reader, item, parser->line, parser->error);
	return fail(parser->error,
		    "an item of the list is neither a route's object nor a prefix");
}

/* Returns 1 if @value is to stay in @parent, 0 if it is done with, or -1. */
static int take_value(struct parser *parser, struct json *value,
		      const struct json *parent)
{
	/* All that is left of a list, or of a map of FRR's, whose routes have been taken. */
	if (!value->count && (has_routes_of_frr(value) ||
			      (value->kind == JSON_ARRAY && !parent) ||
			      (value->kind == JSON_OBJECT &&
			       parser->depth < 2 && (!parent || value->key))))
		return 0;
	if (!parent || (parser->depth == 1 && parent->kind == JSON_ARRAY))
		return take_item(parser, value);
	if (has_routes_of_frr(parent))
		return json_take_frr_route(parser->route, value, parser->line,
					   parser->error);
	if (value->key && parent->count == KEYS_MAX)
		return fail(parser->error,
			    "the object has more than %d keys" JQ_HINT, KEYS_MAX);
	if (value->key && json_get(parent, value->key))
		return fail(parser->error, "the key '%.40s' is given twice",
			    value->key);
	return 1;
}

/* yajl's callbacks return 0 to stop it. */
static int end_value(void *data)
{
	struct parser *parser = data;
	struct json *value = parser->open[--parser->depth].value;
	struct json *parent = parser->depth ?
				      parser->open[parser->depth - 1].value :
				      NULL;
	int stays;

	parser->line = parser->open[parser->depth].line;
	stays = take_value(parser, value, parent);
	if (stays > 0) {
		json_append(parent, value);
		return 1;
	}
	json_free(value);
	parser->size = 0;
	parser->has_ended = !stays && !parent;
	return !stays && parent;
}

static int begin_value(struct parser *parser, enum json_kind kind,
		       const void *text, size_t size)
{
	struct json *value;

	if (parser->depth == DEPTH_MAX)
		return !fail(parser->error, "values are nested over %d deep",
			     DEPTH_MAX);
	if (memchr(text, '\0', size))
		return !fail(parser->error, "a string has a NUL in it");
	value = json_new(kind, text, size);
	if (!value)
		return !fail_memory(parser->error);
	value->key = parser->key;
	parser->key = NULL;
	parser->open[parser->depth].value = value;
	parser->open[parser->depth++].line = parser->file->number;
	return kind >= JSON_ARRAY || end_value(parser);
}

static int take_null(void *parser)
{
	return begin_value(parser, JSON_NULL, "", 0);
}

static int take_flag(void *parser, int flag)
{
	const char *text = flag ? "true" : "false";

	return begin_value(parser, JSON_FLAG, text, strlen(text));
}

static int take_number_text(void *parser, const char *text, size_t size)
{
	return begin_value(parser, JSON_NUMBER, text, size);
}

static int take_string(void *parser, const u8 *text, size_t size)
{
	return begin_value(parser, JSON_STRING, text, size);
}

static int begin_object(void *parser)
{
	return begin_value(parser, JSON_OBJECT, "", 0);
}

static int begin_array(void *parser)
{
	return begin_value(parser, JSON_ARRAY, "", 0);
}

static int take_key(void *data, const u8 *text, size_t size)
{
	struct parser *parser = data;

	parser->key = strndup((const char *)text, size);
	return parser->key || !fail_memory(parser->error);
}

static const yajl_callbacks callbacks = {
	.yajl_null = take_null,
	.yajl_boolean = take_flag,
	.yajl_number = take_number_text,
	.yajl_string = take_string,
	.yajl_start_map = begin_object,
	.yajl_map_key = take_key,
	.yajl_end_map = end_value,
	.yajl_start_array = begin_array,
	.yajl_end_array = end_value,
};

static int refuse_syntax(yajl_handle yajl, struct error *error)
{
	char *cause = (char *)yajl_get_error(yajl, 0, NULL, 0);

	fail(error, "this is not JSON: %.*s", (int)strcspn(cause, "\n"), cause);
	yajl_free_error(yajl, (u8 *)cause);
	return -1;
}

/* What is at hand, up to a line's end or a colour. */
static int parse_piece(struct parser *parser, yajl_handle yajl)
{
	struct textfile *file = parser->file;
	struct source *source = file->source;
	size_t most = min_t(size_t, source->end - source->next, PIECE_MAX),
	       size = 1;
	u8 first = *source->next;
	yajl_status status;

	while (first == ESCAPE && source_peek(source, 1) &&
	       source_get(source) != 'm')
		;
	if (first == ESCAPE)
		return 0;
	while (size < most && source->next[size] >= ' ')
		size++;
	file->number += first == '\r' || (first == '\n' && !file->after_cr);
	file->after_cr = first == '\r' && size == 1;
	parser->line = file->number;
	parser->size += size;
	status = yajl_parse(yajl, source->next, size);
	source->next += yajl_get_bytes_consumed(yajl);
	if (status == yajl_status_error)
		return refuse_syntax(yajl, parser->error);
	if (status != yajl_status_ok)
		return parser->has_ended ? 0 : -1;
	if (parser->size > VALUE_MAX)
		return fail(parser->error,
			    "the value is longer than %d bytes" JQ_HINT,
			    VALUE_MAX);
	return 0;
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
	struct parser parser = { route, file, error };
	yajl_handle yajl = yajl_alloc(&callbacks, NULL, &parser);
	struct source *source = file->source;
	size_t at = 0;
	int err = 0;

	yajl_config(yajl, yajl_dont_validate_strings, 1);
	peek_token(source, &at, false);
	source->next += at - 1;
	file->after_cr = false;
	file->number++;
	while (!err && !parser.has_ended && source_peek(source, 1))
		err = parse_piece(&parser, yajl);
	if (!err && !parser.has_ended) {
		parser.line = file->number;
		err = reader_cut_off(route->reader, parser.line, error);
	}
	/* ip(8) prints the whole table on one line. */
	if (err && !error->located) {
		fail(error, "before byte %llu: %s",
		     (unsigned long long)source_offset(source), error->text);
		fail_at(error, source->name, parser.line);
	}
	file->number--;
	while (parser.depth)
		json_free(parser.open[--parser.depth].value);
	free(parser.key);
	yajl_free(yajl);
	return err;
}
