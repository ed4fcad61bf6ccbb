// SPDX-License-Identifier: GPL-2.0
/* Tables, in the text format that node_exporter's textfile collector reads. */

#include "status.h"

/* What a metric has a sample for. */
enum scope {
	TABLE,
	FAMILY,
	FOLLOW,
	REASON,
	SHADOW,
	SHADOW_REASON,
	XDP_REASON
};

/* With a @text, the value is whether @key is that. */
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
	  "Packets that met a rejecting route or failed a source check." },
	{ "passed_packets_total", TABLE, "passed", "Packets left to the kernel." },
	{ "compared_packets_total", TABLE, "compared",
	  "Packets that the table would have taken, but for shadow mode." },
	{ "differed_packets_total", TABLE, "differed",
	  "Those for which the kernel had another answer." },
	{ "attached_to_all_devices", TABLE, "all_devices",
	  "Whether the table routes for every device without one of its own." },
	{ "attached_devices", TABLE, "devices",
	  "Devices, attached by name, that the table routes for." },
	{ "shadow_on_all_devices", SHADOW, "all_devices",
	  "Whether the table is in shadow on every device without one of its own." },
	{ "shadow_devices", SHADOW, "devices",
	  "Devices, attached by name, on which the table is in shadow." },
	{ "routes", FAMILY, "routes", "Routes in the table." },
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
	{ "left_routes", REASON, "routes", "Routes left to the kernel." },
	{ "left_packets_total", REASON, "packets",
	  "Packets left to the kernel, by reason." },
	{ "shadow_left_packets_total", SHADOW_REASON, "packets",
	  "Packets that the table in shadow would have left to the kernel, by reason." },
	{ "xdp_passed_packets_total", XDP_REASON, "packets",
	  "Frames that XDP passed to the stack, by reason." },
};

static void print_label(char before, const char *name, const char *value)
{
	printf("%c%s=\"", before, name);
	for (; *value; value++) {
		if (strchr("\\\"\n", *value))
			putchar('\\');
		putchar(*value == '\n' ? 'n' : *value);
	}
	putchar('"');
}

static u64 value_of(const struct metric *metric, struct json_object *object)
{
	struct json_object *value = json_get(object, metric->key);

	if (metric->text)
		return !strcmp(json_object_get_string(value), metric->text);
	if (json_object_is_type(value, json_type_array))
		return json_object_array_length(value);
	return json_object_get_uint64(value);
}

/* A metric's heading comes before its first sample, and not at all without one. */
static void print_sample(const struct metric *metric, bool *begun,
			 struct json_object *table, struct json_object *object,
			 const char *label)
{
	if (!*begun)
		printf("# HELP stridefib_%s %s\n# TYPE stridefib_%s %s\n",
		       metric->name, metric->help, metric->name,
		       strstr(metric->name, "_total") ? "counter" : "gauge");
	*begun = true;
	printf("stridefib_%s", metric->name);
	print_label('{', "table", json_text(table, "table"));
	if (label)
		print_label(',', label, json_text(object, label));
	printf("} %llu\n", (unsigned long long)value_of(metric, object));
}

static void print_samples(const struct metric *metric, bool *begun,
			  struct json_object *table)
{
	struct json_object *follow = json_get(table, "follow"), *each;
	struct json_object *shadow = json_get(table, "shadow");
	struct json_object *xdp = json_get(table, "xdp");

	if (metric->scope == TABLE)
		print_sample(metric, begun, table, table, NULL);
	if (metric->scope == FAMILY)
		json_for_each(each, json_get(table, "families"))
			print_sample(metric, begun, table, each, "family");
	if (metric->scope == FOLLOW && follow)
		print_sample(metric, begun, table, follow, NULL);
	if (metric->scope == REASON && follow)
		json_for_each(each, json_get(follow, "left"))
			print_sample(metric, begun, table, each, "reason");
	/* 0 without a shadow, so that an alert can tell when one ends. */
	if (metric->scope == SHADOW)
		print_sample(metric, begun, table, shadow, NULL);
	if (metric->scope == SHADOW_REASON && shadow)
		json_for_each(each, json_get(shadow, "left"))
			print_sample(metric, begun, table, each, "reason");
	if (metric->scope == XDP_REASON && xdp)
		json_for_each(each, json_get(xdp, "passed"))
			print_sample(metric, begun, table, each, "reason");
}

void print_prometheus(struct json_object *tables)
{
	struct json_object *table;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(metrics); i++) {
		bool begun = false;

		json_for_each(table, tables)
			print_samples(&metrics[i], &begun, table);
	}
}
