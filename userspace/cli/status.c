// SPDX-License-Identifier: GPL-2.0

#include "client/attach.h"
#include "status.h"
#include "status_left.h"
#include "status_shadow.h"
#include "status_xdp.h"
#include "xdp.h"

struct field {
	u16 attr;
	const char *key;
};

static const struct field trie_fields[] = {
	{ STRIDEFIB_A_TRIE_ROUTES, "routes" },
	{ STRIDEFIB_A_TRIE_OWN, "own" },
	{ STRIDEFIB_A_TRIE_FED, "fed" },
	{ STRIDEFIB_A_TRIE_DEAD, "dead" },
	{ STRIDEFIB_A_TRIE_ALLOWED, "allowed" },
	{ STRIDEFIB_A_TRIE_NEXTHOPS, "nexthops" },
	{ STRIDEFIB_A_TRIE_LEVELS, "levels" },
	{ STRIDEFIB_A_TRIE_UNITS, "units" },
	{ STRIDEFIB_A_TRIE_BYTES, "bytes" },
	{ STRIDEFIB_A_TRIE_MEMORY, "memory" },
	{}
};

static const struct field counter_fields[] = {
	{ STRIDEFIB_A_COUNTERS_FORWARDED, "forwarded" },
	{ STRIDEFIB_A_COUNTERS_DROPPED, "dropped" },
	{ STRIDEFIB_A_COUNTERS_PASSED, "passed" },
	{ STRIDEFIB_A_COUNTERS_REDIRECTED, "redirected" },
	{ STRIDEFIB_A_COUNTERS_COMPARED, "compared" },
	{ STRIDEFIB_A_COUNTERS_DIFFERED, "differed" },
	{ STRIDEFIB_A_COUNTERS_BLOCKED, "blocked" },
	{ STRIDEFIB_A_COUNTERS_REFUSED, "refused" },
	{ STRIDEFIB_A_COUNTERS_BAD_SOURCE, "bad_source" },
	{}
};

static const struct field follow_fields[] = {
	{ STRIDEFIB_A_FOLLOW_KERNEL_TABLE, "kernel_table" },
	{ STRIDEFIB_A_FOLLOW_BACKLOG, "backlog" },
	{ STRIDEFIB_A_FOLLOW_CHANGES, "changes" },
	{ STRIDEFIB_A_FOLLOW_REBUILDS, "rebuilds" },
	{ STRIDEFIB_A_FOLLOW_EXCEPTIONS, "exceptions" },
	{}
};

static const char *const state_names[] = {
	[STRIDEFIB_FOLLOW_STATE_IN_STEP] = "in-step",
	[STRIDEFIB_FOLLOW_STATE_BEHIND] = "behind",
	[STRIDEFIB_FOLLOW_STATE_NO_MEMORY] = "no-memory",
};

static const char *const feed_state_names[] = {
	[STRIDEFIB_FEED_STATE_STOPPED] = "stopped",
	[STRIDEFIB_FEED_STATE_CONNECTING] = "connecting",
	[STRIDEFIB_FEED_STATE_RECEIVING] = "receiving",
	[STRIDEFIB_FEED_STATE_ESTABLISHED] = "established",
};

static void put_numbers(struct json *object, const struct nlattr **attrs,
			const struct field *field)
{
	for (; field->key; field++)
		if (attrs[field->attr])
			json_put_number(object, field->key,
					netlink_number(attrs[field->attr]));
}

/* The module leaves out some that are 0. */
static void put_counters(struct json *table, const struct nlattr *nest)
{
	const struct nlattr *attrs[STRIDEFIB_A_COUNTERS_MAX + 1];
	const struct field *field;

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_COUNTERS_MAX);
	for (field = counter_fields; field->key; field++)
		json_put_number(table, field->key,
				netlink_number(attrs[field->attr]));
}

static struct json *read_trie(const struct nlattr *nest)
{
	const struct nlattr *attrs[STRIDEFIB_A_TRIE_MAX + 1];
	struct json *trie = json_new_object();

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_TRIE_MAX);
	json_put_text(trie, "family",
		      family_key(netlink_number(attrs[STRIDEFIB_A_TRIE_FAMILY])));
	json_put_text(trie, "engine",
		      engine_name(netlink_number(attrs[STRIDEFIB_A_TRIE_ENGINE])));
	put_numbers(trie, attrs, trie_fields);
	if (attrs[STRIDEFIB_A_TRIE_DEGRADED])
		json_put_flag(trie, "degraded", true);
	if (attrs[STRIDEFIB_A_TRIE_MISSING])
		json_put_flag(trie, "missing", true);
	return trie;
}

static struct json *read_follow(const struct nlattr *nest)
{
	const struct nlattr *attrs[STRIDEFIB_A_FOLLOW_MAX + 1], *attr;
	struct json *follow = json_new_object(), *rules4, *rules6, *left;
	u64 state;

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_FOLLOW_MAX);
	state = netlink_number(attrs[STRIDEFIB_A_FOLLOW_STATE]);
	json_put_text(follow, "state",
		      state < ARRAY_SIZE(state_names) ? state_names[state] :
							"unknown");
	put_numbers(follow, attrs, follow_fields);
	json_put_flag(follow, "unused", attrs[STRIDEFIB_A_FOLLOW_UNUSED]);
	if (attrs[STRIDEFIB_A_FOLLOW_ALL_TABLES])
		json_put_flag(follow, "all_tables", true);
	if (attrs[STRIDEFIB_A_FOLLOW_AUTOMATIC])
		json_put_flag(follow, "automatic", true);
	rules4 = json_put_array(follow, "inet_rules");
	rules6 = json_put_array(follow, "inet6_rules");
	left = json_put_array(follow, "left");

	mnl_attr_for_each_nested(attr, nest) {
		u16 type = mnl_attr_get_type(attr);

		if (type == STRIDEFIB_A_FOLLOW_LEFT) {
			struct json *reason = status_read_left(attr);

			json_put_array(reason, "examples");
			json_append(left, reason);
		}
		if (type == STRIDEFIB_A_FOLLOW_RULE4 ||
		    type == STRIDEFIB_A_FOLLOW_RULE6)
			json_append(type == STRIDEFIB_A_FOLLOW_RULE4 ? rules4 :
								       rules6,
				    json_new_number(netlink_number(attr)));
	}
	return follow;
}

static struct json *read_feed(const struct nlmsghdr *reply)
{
	struct json *feed = json_new_object();
	const struct nlattr *attrs[STRIDEFIB_A_MAX + 1];
	u64 state;

	netlink_parse(reply, attrs, STRIDEFIB_A_MAX);
	state = netlink_number(attrs[STRIDEFIB_A_FEED_STATE]);
	json_put_text(feed, "state",
		      state < ARRAY_SIZE(feed_state_names) ?
			      feed_state_names[state] :
			      "unknown");
	json_put_number(feed, "stale",
			netlink_number(attrs[STRIDEFIB_A_FEED_STALE]));
	return feed;
}

static void add_name(struct json *table, const char *key, const char *name)
{
	json_append(json_get(table, key) ?: json_put_array(table, key),
		    json_new_text(name));
}

static int add_attachment(const struct attachment *attachment, void *table,
			  struct error *error)
{
	struct json *owner = attachment->shadow ? json_get(table, "shadow") :
						  table,
		    *match;
	bool exists = !attachment->missing && attachment->ifindex != ALL_DEVICES;
	char device[IF_NAMESIZE];

	if (exists) {
		client_device_name(attachment->ifindex, device);
		add_name(owner, "devices", device);
	} else if (attachment->missing) {
		add_name(owner, "missing_devices", attachment->missing);
	} else {
		json_put_flag(owner, "all_devices", true);
	}
	if (exists && !attachment->shadow && xdp_is_ours(attachment->ifindex))
		add_name(table, "xdp_devices", device);
	if (exists && !attachment->shadow &&
	    xdp_bypasses_firewall(attachment->ifindex))
		add_name(table, "bypass_firewall", device);
	if (!attachment->match)
		return 0;
	match = json_new_object();
	json_put_text(match, "match", match_name(attachment->match));
	if (exists || attachment->missing)
		json_put_text(match, "dev", attachment->missing ?: device);
	json_append(json_get(table, "matches"), match);
	return 0;
}

static int add_table(const struct nlmsghdr *reply, void *list, struct error *error)
{
	struct json *table = json_new_object(), *tries;
	const struct nlattr *attr;

	json_put_text(table, "table", "");
	json_put_flag(table, "all_devices", false);
	json_put_array(table, "devices");
	tries = json_put_array(table, "families");
	mnl_attr_for_each(attr, reply, GENL_HDRLEN) {
		switch (mnl_attr_get_type(attr)) {
		case STRIDEFIB_A_TABLE:
			json_put_text(table, "table", mnl_attr_get_str(attr));
			break;
		case STRIDEFIB_A_BLOCK_LIST:
			json_put_flag(table, "block_list", true);
			json_put_array(table, "matches");
			break;
		case STRIDEFIB_A_LOAD_AGE:
			json_put_number(table, "load_age", netlink_number(attr));
			break;
		case STRIDEFIB_A_TRIE:
			json_append(tries, read_trie(attr));
			break;
		case STRIDEFIB_A_COUNTERS:
			put_counters(table, attr);
			break;
		case STRIDEFIB_A_FOLLOW:
			json_put(table, "follow", read_follow(attr));
			break;
		case STRIDEFIB_A_FEED_STATE:
			json_put(table, "feed", read_feed(reply));
			break;
		case STRIDEFIB_A_XDP:
			json_put(table, "xdp", status_read_xdp(attr));
			break;
		case STRIDEFIB_A_SHADOW:
			json_put(table, "shadow", status_read_shadow(attr));
			break;
		}
	}
	json_append(list, table);
	return client_each_attachment(reply, add_attachment, table, error);
}

int status_list_all(struct invocation *call, struct json *list, struct error *error)
{
	netlink_begin(&call->nl, STRIDEFIB_CMD_TABLE_GET, NULL)->nlmsg_flags |=
		NLM_F_DUMP;
	return netlink_send(&call->nl, add_table, list, error);
}

/* Add the command's table to the array @list or, with --all, every table. */
int status_list(struct invocation *call, struct json *list, struct error *error)
{
	if (call->given & OPTION_ALL)
		return status_list_all(call, list, error);
	netlink_begin(&call->nl, STRIDEFIB_CMD_TABLE_GET, call->table);
	return netlink_send(&call->nl, add_table, list, error);
}

/* On success @status is for json_free(). */
int status_get(struct invocation *call, struct json **status, struct error *error)
{
	struct json *list = json_new_array();
	int err = status_list(call, list, error);

	*status = err ? NULL : list->first;
	if (!err)
		list->first = NULL;
	json_free(list);
	return err;
}
