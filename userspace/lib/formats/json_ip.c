// SPDX-License-Identifier: GPL-2.0
/*
 * A route as "ip -j route" or "stridefib -j route" prints it. It becomes the words
 * of a route, so that one parser judges all formats.
 */

#include <ctype.h>

#include "common/fields.h"
#include "json.h"
#include "common/unread.h"

#define SCALAR_KEYS \
	"dst netmask gateway dev type weight from tos nhid table metric pref mtu mtu_lock protocol prefsrc expires"
#define LIST_KEYS "flags nexthops"
#define OTHER_KEYS "via encap metrics scope nh_info error flow ttl-propagate"
#define PATH_FLAGS "onlink recursive dead"

static const char *const own_keys[FIELDS] = {
	[FIELD_PREFIX] = "dst",	     [FIELD_GATEWAY] = "gateway",
	[FIELD_DEVICE] = "dev",	     [FIELD_TABLE] = "table",
	[FIELD_NETMASK] = "netmask", [FIELD_METRIC] = "metric",
	[FIELD_MTU] = "mtu",
};

/* Unless something in @value may matter. */
int json_pass_over(const char *key, const struct json *value, struct error *error)
{
	const struct json *each;

	json_for_each(each, value) {
		if (find_address(each->text) || find_address(each->key ?: ""))
			return fail(error,
				    "the key '%.40s' is not understood, and holds addresses" JQ_HINT,
				    key);
		if (each->count ? json_pass_over(key, each, error) :
				  unread_value("key", each->key ?: key,
					       each->text, NULL, error))
			return -1;
	}
	return unread_value("key", key, value->text, NULL, error);
}

/* Keys are looked up by exact case, so one with capitals is not ours. */
static bool is_own_key(const char *key)
{
	return !strpbrk(key, CAPITALS) &&
	       word_is_among(key, SCALAR_KEYS " " LIST_KEYS " " OTHER_KEYS);
}

static int check_own_key(const struct json *member, struct error *error)
{
	const struct json *flag;

	if (member->kind >= JSON_ARRAY && word_is_among(member->key, SCALAR_KEYS))
		return fail(error,
			    "the key '%s' holds more than one value" JQ_HINT,
			    member->key);
	if (member->kind != JSON_ARRAY && word_is_among(member->key, LIST_KEYS))
		return fail(error, "the key '%s' holds no list", member->key);
	json_for_each(flag, strcmp(member->key, "flags") ? NULL : member)
		if (!word_is_among(flag->text, PATH_FLAGS) &&
		    json_pass_over(member->key, flag, error))
			return -1;
	return 0;
}

/* A key that is another name for one of ip's takes that name, if the object lacks it. */
static int rename_key(const struct json *object, struct json *member,
		      struct error *error)
{
	bool is_vague;
	enum field field = field_named(member->key, "", &is_vague);

	if (!own_keys[field] || json_get(object, own_keys[field]) ||
	    (is_vague && field != FIELD_PREFIX) ||
	    (field == FIELD_GATEWAY && json_get(object, "via")) ||
	    (member->kind != JSON_STRING && member->kind != JSON_NUMBER))
		return 0;
	free(member->key);
	member->key = strdup(own_keys[field]);
	return member->key ? 0 : fail_memory(error);
}

static int check_other_key(const struct json *object, const struct json *member,
			   struct error *error)
{
	const char *key = member->key, *own;
	bool is_vague;
	enum field field = field_named(key, "", &is_vague);

	own = own_keys[field] ? json_text(object, own_keys[field]) : NULL;
	if ((own && !strcmp(own, member->text)) || field == FIELD_REMARK ||
	    (field == FIELD_SOURCE && !strchr(member->text, '/')) ||
	    (field == FIELD_PEER && json_get(object, "gateway")))
		return 0;
	if (member->count)
		return json_pass_over(key, member, error);
	if ((field == FIELD_FIRST || field == FIELD_LAST) &&
	    find_address(member->text))
		return fail(error,
			    "the key '%.40s' is of a range of addresses; write ranges as prefixes",
			    key);
	if (field == FIELD_MTU || (field == FIELD_DEVICE && !is_vague))
		return fail(error, "the keys '%.40s' and '%s' differ", key,
			    own_keys[field]);
	return unread_value("key", key, member->text,
			    field == FIELD_FIGURE || field == FIELD_ORIGIN ||
					    json_get(object, "netmask") ?
				    NULL :
				    json_text(object, "dst"),
			    error);
}

static int settle_keys(struct json *object, struct error *error)
{
	struct json *each;
	bool has_others = false;

	if (object->kind != JSON_OBJECT)
		return fail(error, "'%.80s' stands where a path's object should",
			    object->text);
	json_for_each(each, object) {
		bool is_own = is_own_key(each->key);

		has_others |= !is_own;
		if (each->kind != JSON_NULL &&
		    (is_own ? check_own_key(each, error) :
			      rename_key(object, each, error)))
			return -1;
	}
	json_for_each(each, has_others ? object : NULL)
		if (each->kind != JSON_NULL && !is_own_key(each->key) &&
		    check_other_key(object, each, error))
			return -1;
	return fields_check_device(json_text(object, "dev"), error);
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

static void say_path(struct line *line, const struct json *object)
{
	const struct json *via = json_get(object, "via"), *flag;

	say_pair(line, "via", json_text(object, "gateway"));
	if (via) {
		say(line, "via");
		say(line, json_text(via, "family"));
		say(line, json_text(via, "host") ?: via->text);
	}
	say_pair(line, "dev", json_text(object, "dev"));
	if (json_get(object, "encap"))
		say(line, "encap");
	json_for_each(flag, json_get(object, "flags"))
		if (word_is_among(flag->text, PATH_FLAGS))
			say(line, flag->text);
}

/* ip(8) has it among "metrics", and does not say whether it is locked. */
static void say_mtu(struct line *line, const struct json *object)
{
	const struct json *metrics = json_get(object, "metrics");
	const char *mtu = json_text(object, "mtu")	    ?:
				  json_text(metrics, "mtu") ?:
				  json_text(json_first(metrics), "mtu");

	if (!mtu)
		return;
	say(line, "mtu");
	if (json_flag(object, "mtu_lock"))
		say(line, "lock");
	say(line, mtu);
}

int json_take_route(struct reader *reader, struct json *object, u32 line,
		    struct error *error)
{
	static const char *const keys[] = { "from",   "tos",   "nhid", "table",
					    "metric", "scope", "pref", "expires" };
	struct json *paths = json_get(object, "nexthops"), *path;
	const struct json *failure = json_get(object, "message") ?:
					     json_get(object, "error");
	const char *type = json_text(object, "type"), *dst;
	char prefix[4 * PREFIX_TEXT_SIZE];
	struct line words;
	size_t i;

	if (settle_keys(object, error))
		return -1;
	dst = json_text(object, "dst");
	/* Block lists end with such an object. */
	if (!dst && cell_is(type, "metadata"))
		return 0;
	if (failure && failure->kind == JSON_STRING)
		return fail(error,
			    "this is an error message, and no route: %.200s",
			    failure->text);
	if (!dst)
		return fail(error, "the object has no \"dst\"" JQ_HINT);
	if (type && !route_is_type(type) && !refusal_named(type))
		return fail(error, "'%.80s' is no type of route%s", type,
			    isdigit((u8)*type) ? NUMERIC_HINT : "");
	if (fields_spell_prefix(prefix, sizeof(prefix), dst,
				json_text(object, "netmask"), error))
		return -1;

	words.count = 0;
	say(&words, type ? refusal_named(type) ?: type : NULL);
	say(&words, prefix);
	for (i = 0; i < ARRAY_SIZE(keys); i++)
		say_pair(&words, keys[i], json_text(object, keys[i]));
	say_pair(&words, "proto", json_text(object, "protocol"));
	say_pair(&words, "src", json_text(object, "prefsrc"));
	say_mtu(&words, object);
	if (json_get(object, "cache"))
		say(&words, "cache");
	if (!json_count(paths))
		say_path(&words, object);
	else if (json_get(object, "encap"))
		say(&words, "encap");
	json_for_each(path, paths) {
		if (settle_keys(path, error))
			return -1;
		say(&words, "nexthop");
		say_path(&words, path);
		say_pair(&words, "weight", json_text(path, "weight"));
	}
	return reader_list_words(reader, words.word, words.count, line, error);
}
