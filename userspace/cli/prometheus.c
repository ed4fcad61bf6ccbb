// SPDX-License-Identifier: GPL-2.0
/* Tables, in the text format that node_exporter's textfile collector reads. */

#include "prometheus.h"
#include "words.h"

/* What a metric has a sample for. */
enum scope {
	TABLE,
	FAMILY,
	FOLLOW,
	FEED,
	REASON,
	SHADOW,
	SHADOW_REASON,
	XDP_REASON,
	XDP_OBSTACLE,
	XDP_HIDDEN_TAGS,
	LOADED
};

/* With a @text, the value is whether @key is among those words. Without a @key it is 1. */
static const struct metric {
	const char *name;
	enum scope scope;
	const char *key, *help, *text;
} metrics[] = {
	{ "forwarded_packets_total", TABLE, "forwarded",
	  "Packets given a next hop." },
	{ "redirected_packets_total", TABLE, "redirected",
	  "Those that XDP sent on." },
	{ "dropped_packets_total", TABLE, "dropped",
	  "Packets that the module dropped itself, for a block list or a blackhole." },
	{ "blocked_packets_total", TABLE, "blocked",
	  "Packets that the block list stopped." },
	{ "refused_packets_total", TABLE, "refused",
	  "Packets that met a blackhole, unreachable or prohibit route or rule." },
	{ "bad_source_packets_total", TABLE, "bad_source",
	  "Packets that failed rp_filter, or had a martian source." },
	{ "passed_packets_total", TABLE, "passed", "Packets left to the kernel." },
	{ "compared_packets_total", TABLE, "compared",
	  "Packets that the table would have taken, but for shadow mode." },
	{ "differed_packets_total", TABLE, "differed",
	  "Those for which the kernel had another answer." },
	{ "block_list", TABLE, "block_list", "Whether the table is a block list." },
	{ "load_age_seconds", LOADED, "load_age", "The time since the last load." },
	{ "xdp_devices", TABLE, "xdp_devices",
	  "Devices that have the XDP forwarder." },
	{ "xdp_bypassing_devices", TABLE, "bypass_firewall",
	  "Those on which it bypasses the firewall." },
	{ "xdp_obstacle", XDP_OBSTACLE, NULL,
	  "A hook, filter or qdisc that keeps frames from XDP, unless that bypasses it." },
	{ "xdp_hidden_tags", XDP_HIDDEN_TAGS, NULL,
	  "A device that hides VLAN tags from XDP, so that the stack gets its frames." },
	{ "attached_to_all_devices", TABLE, "all_devices",
	  "Whether the table routes for every device without one of its own." },
	{ "attached_devices", TABLE, "devices",
	  "Devices, attached by name, that the table routes for." },
	{ "shadow_on_all_devices", SHADOW, "all_devices",
	  "Whether the table is in shadow on every device without one of its own." },
	{ "shadow_devices", SHADOW, "devices",
	  "Devices, attached by name, on which the table is in shadow." },
	{ "routes", FAMILY, "routes", "Routes in the table." },
	{ "dead_routes", FAMILY, "dead", "Own routes that cannot work just now." },
	{ "nexthops", FAMILY, "nexthops", "Distinct next hops." },
	{ "levels", FAMILY, "levels",
	  "The longest lookup, in nodes or cache lines." },
	{ "engine_bytes", FAMILY, "bytes", "Memory that lookups read from." },
	{ "memory_bytes", FAMILY, "memory",
	  "The same, with the 1-bit trie and the next hops." },
	{ "follow_in_step", FOLLOW, "state",
	  "Whether the table has caught up with the kernel's.", "in-step" },
	{ "follow_backlog", FOLLOW, "backlog", "Changes yet to be made." },
	{ "follow_changes_total", FOLLOW, "changes", "Changes made one by one." },
	{ "follow_rebuilds_total", FOLLOW, "rebuilds",
	  "Times that the table was read whole again." },
	{ "follow_exceptions", FOLLOW, "exceptions",
	  "Addresses with a PMTU exception or redirect." },
	{ "feed_running", FEED, "state", "Whether the table's feed is running.",
	  "connecting receiving established" },
	{ "feed_established", FEED, "state",
	  "Whether the feed has a session, in which the daemon has sent all its routes.",
	  "established" },
	{ "feed_stale_routes", FEED, "stale",
	  "Fed routes that no running session has confirmed." },
	{ "left_routes", REASON, "routes", "Routes left to the kernel." },
	{ "left_packets_total", REASON, "packets",
	  "Packets left to the kernel, by reason." },
	{ "shadow_left_packets_total", SHADOW_REASON, "packets",
	  "Packets that the table in shadow would have left to the kernel, by reason." },
	{ "xdp_passed_packets_total", XDP_REASON, "packets",
	  "Frames that XDP passed to the stack, by reason." },
};

/* A metric's heading comes before its first sample, and not at all without one. */
struct series {
	FILE *out;
	const struct metric *metric;
	bool has_begun;
	struct json *table;
};

static void print_label(FILE *out, char before, const char *name, const char *value)
{
	fprintf(out, "%c%s=\"", before, name);
	for (; *value; value++) {
		if (strchr("\\\"\n", *value))
			putc('\\', out);
		putc(*value == '\n' ? 'n' : *value, out);
	}
	putc('"', out);
}

static u64 value_of(const struct metric *metric, struct json *object)
{
	struct json *value;

	if (!metric->key)
		return 1;
	value = json_get(object, metric->key);
	if (metric->text)
		return word_is_among(json_scalar(value) ?: "", metric->text);
	return json_count(value)			?:
		       json_number(object, metric->key) ?:
		       json_flag(object, metric->key);
}

/* It gets those of @labels, which end in NULL, that @object has. */
static void print_sample(struct series *series, struct json *object,
			 const char *const *labels)
{
	const struct metric *metric = series->metric;
	FILE *out = series->out;

	if (!series->has_begun)
		fprintf(out, "# HELP stridefib_%s %s\n# TYPE stridefib_%s %s\n",
			metric->name, metric->help, metric->name,
			strstr(metric->name, "_total") ? "counter" : "gauge");
	series->has_begun = true;
	fprintf(out, "stridefib_%s", metric->name);
	print_label(out, '{', "table", json_text(series->table, "table"));
	for (; labels && *labels; labels++)
		if (json_get(object, *labels))
			print_label(out, ',', *labels, json_text(object, *labels));
	fprintf(out, "} %llu\n", (unsigned long long)value_of(metric, object));
}

static void print_each(struct series *series, struct json *object,
		       const char *key, const char *const *labels)
{
	struct json *each;

	if (object)
		json_for_each(each, json_get(object, key))
			print_sample(series, each, labels);
}

#define LABELS(...) ((const char *const[]){ __VA_ARGS__, NULL })

static void print_samples(struct series *series)
{
	struct json *table = series->table, *xdp = json_get(table, "xdp");
	struct json *follow = json_get(table, "follow");
	struct json *shadow = json_get(table, "shadow");
	enum scope scope = series->metric->scope;

	if (scope == TABLE || (scope == LOADED && json_get(table, "load_age")))
		print_sample(series, table, NULL);
	if (scope == FAMILY)
		print_each(series, table, "families", LABELS("family"));
	if (scope == FOLLOW && follow)
		print_sample(series, follow, NULL);
	if (scope == FEED && json_get(table, "feed"))
		print_sample(series, json_get(table, "feed"), NULL);
	if (scope == REASON)
		print_each(series, follow, "left", LABELS("reason"));
	/* 0 without a shadow, so that an alert can tell when one ends. */
	if (scope == SHADOW)
		print_sample(series, shadow, NULL);
	if (scope == SHADOW_REASON)
		print_each(series, shadow, "left", LABELS("reason"));
	if (scope == XDP_REASON)
		print_each(series, xdp, "passed", LABELS("reason"));
	if (scope == XDP_OBSTACLE)
		print_each(series, xdp, "obstacles",
			   LABELS("kind", "hook", "family", "dev"));
	if (scope == XDP_HIDDEN_TAGS)
		print_each(series, xdp, "hidden_tags", LABELS("dev", "setting"));
}

/* A write_fn, for an array of tables. */
int write_prometheus(FILE *out, const void *tables)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(metrics); i++) {
		struct series series = { out, &metrics[i] };

		json_for_each(series.table, tables)
			print_samples(&series);
	}
	return 0;
}
