// SPDX-License-Identifier: GPL-2.0
/*
 * What "ip -j route" or "stridefib -j route" prints. An object at a time goes
 * to json-c, as a whole table's tree would take gigabytes; and then becomes the
 * words of a route, so that one parser judges all formats.
 */

#include <errno.h>
#include <json-c/json.h>
#include <stdlib.h>

#include "reader.h"

#define OBJECT_MAX (1 << 18)

struct json {
	struct reader *reader;
	struct line line;
	struct textfile file;
	u32 number;
	char text[OBJECT_MAX + UTF8_MAX_BYTES];
};

static bool stays_in_comment(bool was, u8 c)
{
	return c == '#' || (was && c != '\n' && c != '\r');
}

/* In UTF-8 or UTF-16, "{" or "[{" or "[]", perhaps below comments. */
bool is_json(const u8 *start, size_t size)
{
	bool in_array = false, in_comment = false;

	for (; size; start++, size--) {
		in_comment = stays_in_comment(in_comment, *start);
		if (in_comment)
			continue;
		if (*start == '{' || (*start == ']' && in_array))
			return true;
		if (*start == '[' && !in_array)
			in_array = true;
		else if (*start > ' ' && *start < 0x80)
			return false;
	}
	return in_array;
}

static void say(struct line *line, const char *word)
{
	if (word && line->count < TEXTFILE_WORDS_MAX)
		line->word[line->count++] = (char *)word;
}

static const char *text_of(struct json_object *object, const char *key)
{
	return json_object_get_string(json_object_object_get(object, key));
}

static void say_pair(struct line *line, const char *keyword, const char *value)
{
	if (!value)
		return;
	say(line, keyword);
	say(line, value);
}

static struct json_object *item_of(struct json_object *array, size_t index)
{
	return json_object_is_type(array, json_type_array) ?
		       json_object_array_get_idx(array, index) :
		       NULL;
}

static void say_way(struct line *line, struct json_object *object)
{
	struct json_object *via = json_object_object_get(object, "via"), *flag;
	size_t i;

	say_pair(line, "via", text_of(object, "gateway"));
	if (via) {
		say(line, "via");
		say(line, text_of(via, "family"));
		say(line, text_of(via, "host") ?: json_object_get_string(via));
	}
	say_pair(line, "dev", text_of(object, "dev"));
	if (json_object_object_get_ex(object, "encap", NULL))
		say(line, "encap");
	for (i = 0;
	     (flag = item_of(json_object_object_get(object, "flags"), i)); i++)
		if (word_is_among(json_object_get_string(flag), "onlink dead"))
			say(line, json_object_get_string(flag));
}

/* ip(8) has it among "metrics", and does not say whether it is locked. */
static void say_mtu(struct line *line, struct json_object *object)
{
	struct json_object *metrics = json_object_object_get(object, "metrics");
	const char *mtu = text_of(object, "mtu") ?:
				  text_of(item_of(metrics, 0), "mtu");

	if (!mtu)
		return;
	say(line, "mtu");
	if (json_object_get_boolean(json_object_object_get(object, "mtu_lock")))
		say(line, "lock");
	say(line, mtu);
}

static int take_object(struct json *json, struct json_object *object,
		       struct error *error)
{
	static const char *const keys[] = { "from",  "tos",    "nhid",
					    "table", "metric", "pref" };
	struct json_object *paths = json_object_object_get(object, "nexthops"),
			   *path;
	const char *type = text_of(object, "type");
	struct line *line = &json->line;
	size_t i;

	if (!text_of(object, "dst"))
		return fail(error,
			    "the object has no \"dst\"; is this from 'ip -j route'?");
	if (type && !route_is_type(type))
		return fail(error, "'%.80s' is no type of route", type);
	line->count = 0;
	say(line, type);
	say(line, text_of(object, "dst"));
	for (i = 0; i < ARRAY_SIZE(keys); i++)
		say_pair(line, keys[i], text_of(object, keys[i]));
	say_mtu(line, object);
	if (!item_of(paths, 0))
		say_way(line, object);
	else if (text_of(object, "encap"))
		say(line, "encap");
	for (i = 0; (path = item_of(paths, i)); i++) {
		say(line, "nexthop");
		say_way(line, path);
		say_pair(line, "weight", text_of(path, "weight"));
	}
	return iproute_take(json->reader, line->word, line->count, json->number,
			    error);
}

static char *get(struct json *json, char *to)
{
	char *end = textfile_get(&json->file, to);

	if (end && (*to == '\r' || (*to == '\n' && !json->file.after_cr)))
		json->file.number++;
	json->file.after_cr = end && *to == '\r';
	return end;
}

/* From after its brace. Returns 1 with it in @json->text, 0 at the file's end, or -1. */
static int collect_object(struct json *json, struct error *error)
{
	bool quoted = false, escaped = false;
	char *to = json->text + 1, *end;
	u32 depth = 1;

	for (; depth; to = end) {
		if (to >= json->text + OBJECT_MAX)
			return fail(error, "the route is longer than %d bytes",
				    OBJECT_MAX);
		end = get(json, to);
		if (!end)
			return 0;
		if (!quoted)
			depth += (*to == '{') - (*to == '}');
		quoted ^= *to == '"' && !escaped;
		escaped = *to == '\\' && !escaped;
	}
	*to = '\0';
	return 1;
}

static int parse_object(struct json *json, struct error *error)
{
	enum json_tokener_error cause;
	struct json_object *object;
	int err;

	/* json-c has no cause of its own for a failed allocation. */
	errno = 0;
	object = json_tokener_parse_verbose(json->text, &cause);
	if (!object && errno == ENOMEM)
		return fail_memory(error);
	if (!object)
		return fail(error, "this is not JSON: %s",
			    json_tokener_error_desc(cause));
	err = take_object(json, object, error);
	json_object_put(object);
	return err;
}

/* Arrays may follow one another, and objects may stand alone. */
static int take_objects(struct json *json, struct error *error)
{
	bool unfinished = false, in_comment = false;
	int found = 1;

	while (found && get(json, json->text)) {
		u8 c = *json->text;

		in_comment = stays_in_comment(in_comment, c);
		if (in_comment)
			continue;
		json->number = json->file.number;
		if (c == '{') {
			found = collect_object(json, error);
			if (found < 0 || (found && parse_object(json, error)))
				return -1;
		} else if (c == (unfinished ? ']' : '[')) {
			unfinished = !unfinished;
		} else if (c > ' ' && c < 0x80 && c != ',') {
			return fail(error,
				    "'%c' stands where a route's '{' should", c);
		}
	}
	if (found && !unfinished && !json->reader->source->problem)
		return 0;
	return reader_cut_off(json->reader, json->number, error);
}

int read_json(struct reader *reader, struct error *error)
{
	struct json *json = calloc(1, sizeof(*json));
	int err;

	if (!json)
		return fail_memory(error);
	json->reader = reader;
	textfile_init(&json->file, reader->source);
	json->file.number = 1;
	err = take_objects(json, error);
	if (err) {
		/* ip(8) prints the whole table on one line. */
		fail(error, "before byte %llu: %s",
		     (unsigned long long)source_offset(reader->source),
		     error->text);
		fail_at(error, reader->table->name, json->number);
	}
	free(json);
	return err;
}
