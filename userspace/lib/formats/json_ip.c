// SPDX-License-Identifier: GPL-2.0
/*
 * A route as "ip -j route" or "stridefib -j route" prints it. It becomes the words
 * of a route, so that one parser judges all formats.
 */

#include <ctype.h>

#include "common/fields.h"
#include "json.h"
#include "common/unread.h"

#define READ_KEYS                                                                               \
	"dst gateway dev flags type via nexthops encap weight from tos nhid table metric pref " \
	"mtu mtu_lock metrics"
#define IDLE_KEYS \
	"protocol scope prefsrc nh_info expires error flow ttl-propagate"
#define PATH_FLAGS "onlink recursive dead"

static const char *const own_keys[FIELDS] = {
	[FIELD_PREFIX] = "dst",	     [FIELD_GATEWAY] = "gateway",
	[FIELD_DEVICE] = "dev",	     [FIELD_TABLE] = "table",
	[FIELD_NETMASK] = "netmask", [FIELD_METRIC] = "metric",
};

static int check_list(const char *key, struct json_object *list,
		      struct error *error)
{
	struct json_object *item;
	size_t i;

	if (list && !json_object_is_type(list, json_type_array))
		return fail(error, "the key '%s' holds '%.80s', and not a list",
			    key, json_object_get_string(list));
	for (i = 0; !strcmp(key, "flags") && (item = item_of(list, i)); i++)
		if (!word_is_among(json_object_get_string(item), PATH_FLAGS) &&
		    unread_value("key", key, json_object_get_string(item), NULL,
				 error))
			return -1;
	return 0;
}

static bool is_own_key(const char *key)
{
	const char *c;

	/* Keys are looked up by exact case, so one with capitals is not ours. */
	for (c = key; *c; c++)
		if (isupper((u8)*c))
			return false;
	return word_is_among(key, READ_KEYS " " IDLE_KEYS);
}

/* The key of ip's that @key is another name for, if @object lacks that; or NULL. */
static const char *synonym(struct json_object *object, const char *key,
			   struct json_object *value)
{
	bool is_vague;
	enum field field = field_named(key, "", &is_vague);

	if (!own_keys[field] || text_of(object, own_keys[field]) ||
	    (is_vague && field != FIELD_PREFIX) ||
	    (field == FIELD_GATEWAY && text_of(object, "via")) ||
	    !(json_object_is_type(value, json_type_string) ||
	      json_object_is_type(value, json_type_int)))
		return NULL;
	return own_keys[field];
}

static int pass_key(struct json_object *object, const char *key,
		    const char *value, struct error *error)
{
	bool is_vague;
	enum field field = field_named(key, "", &is_vague);
	const char *own = own_keys[field] ? text_of(object, own_keys[field]) :
					    NULL;

	if ((own && !strcmp(own, value)) || field == FIELD_REMARK ||
	    (field == FIELD_SOURCE && !strchr(value, '/')) ||
	    (field == FIELD_PEER && text_of(object, "gateway")))
		return 0;
	if (field == FIELD_RANGE && find_address(value))
		return fields_refuse_range(key, error);
	if (field == FIELD_MTU || (field == FIELD_DEVICE && !is_vague))
		return fail(error,
			    "the key '%.40s' is not understood; name it '%s'",
			    key, own_keys[field] ?: "mtu");
	return unread_value("key", key, value,
			    field == FIELD_FIGURE || field == FIELD_ORIGIN ||
					    text_of(object, "netmask") ?
				    NULL :
				    text_of(object, "dst"),
			    error);
}

static int pass_keys(struct json_object *object, struct error *error)
{
	struct lh_entry *each;

	json_for_each_key(each, object)
		if (value_of(each) && !is_own_key(key_of(each)) &&
		    pass_key(object, key_of(each),
			     json_object_get_string(value_of(each)), error))
			return -1;
	return fields_check_device(text_of(object, "dev"), error);
}

/* Gives @object the keys of ip's that it has under other names, and checks the rest. */
static int settle_keys(struct json_object *object, struct error *error)
{
	struct lh_entry *each;
	bool has_others = false;

	if (!json_object_is_type(object, json_type_object))
		return fail(error, "'%.80s' stands where a path's object should",
			    json_object_to_json_string(object));
	json_for_each_key(each, object) {
		const char *own;

		if (is_own_key(key_of(each)))
			continue;
		has_others = true;
		own = synonym(object, key_of(each), value_of(each));
		if (own && json_object_object_add(object, own,
						  json_object_get(value_of(each))))
			return fail_memory(error);
	}
	if (has_others && pass_keys(object, error))
		return -1;
	return check_list("flags", json_object_object_get(object, "flags"), error) ?:
		       check_list("nexthops",
				  json_object_object_get(object, "nexthops"),
				  error);
}

static void say(struct line *line, const char *word)
{
	if (word && line->count < TEXTFILE_WORDS_MAX)
		line->word[line->count++] = (char *)word;
}

static void say_pair(struct line *line, const char *keyword, const char *value)
{
	if (!value)
		return;
	say(line, keyword);
	say(line, value);
}

static void say_path(struct line *line, struct json_object *object)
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
		if (word_is_among(json_object_get_string(flag), PATH_FLAGS))
			say(line, json_object_get_string(flag));
}

/* ip(8) has it among "metrics", and does not say whether it is locked. */
static void say_mtu(struct line *line, struct json_object *object)
{
	struct json_object *metrics = json_object_object_get(object, "metrics");
	const char *mtu = text_of(object, "mtu") ?:
				  text_of(item_of(metrics, 0) ?: metrics, "mtu");

	if (!mtu)
		return;
	say(line, "mtu");
	if (json_object_get_boolean(json_object_object_get(object, "mtu_lock")))
		say(line, "lock");
	say(line, mtu);
}

int json_take_route(struct reader *reader, struct json_object *object, u32 line,
		    struct error *error)
{
	static const char *const keys[] = { "from",   "tos",  "nhid",	"table",
					    "metric", "pref", "expires" };
	struct json_object *paths = json_object_object_get(object, "nexthops");
	const char *type = text_of(object, "type"), *dst, *mask;
	char prefix[4 * PREFIX_TEXT_SIZE];
	struct line words;
	size_t i;

	if (settle_keys(object, error))
		return -1;
	dst = text_of(object, "dst");
	mask = text_of(object, "netmask");
	/* Block lists end with such an object. */
	if (!dst && type && !strcmp(type, "metadata"))
		return 0;
	if (text_of(object, "message") ||
	    json_object_is_type(json_object_object_get(object, "error"),
				json_type_string))
		return fail(error,
			    "this is an error message, and no route: %.200s",
			    text_of(object, "message") ?:
				    text_of(object, "error"));
	if (!dst)
		return fail(error,
			    "the object has no \"dst\"; is this from 'ip -j route'?");
	if (type && !route_is_type(type) && !refusal_named(type))
		return fail(error, "'%.80s' is no type of route", type);
	if (fields_spell_prefix(prefix, sizeof(prefix), dst, mask, error))
		return -1;

	words.count = 0;
	say(&words, type ? refusal_named(type) ?: type : NULL);
	say(&words, prefix);
	for (i = 0; i < ARRAY_SIZE(keys); i++)
		say_pair(&words, keys[i], text_of(object, keys[i]));
	say_pair(&words, "proto", text_of(object, "protocol"));
	say_pair(&words, "src", text_of(object, "prefsrc"));
	say_mtu(&words, object);
	if (json_object_object_get_ex(object, "cache", NULL))
		say(&words, "cache");
	if (!item_of(paths, 0))
		say_path(&words, object);
	else if (text_of(object, "encap"))
		say(&words, "encap");
	for (i = 0; paths && i < json_object_array_length(paths); i++) {
		if (settle_keys(item_of(paths, i), error))
			return -1;
		say(&words, "nexthop");
		say_path(&words, item_of(paths, i));
		say_pair(&words, "weight", text_of(item_of(paths, i), "weight"));
	}
	return reader_list_words(reader, words.word, words.count, line, error);
}
