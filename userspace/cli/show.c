// SPDX-License-Identifier: GPL-2.0

#include "kernel_table.h"
#include "optimize.h"
#include "options.h"
#include "prometheus.h"
#include "status_path.h"
#include "status_xdp.h"
#include "write_file.h"

/* Prefixes named for each reason to leave routes to the kernel. */
#define EXAMPLES 4

static int note_example(const struct route *route, void *reasons,
			struct error *error)
{
	char text[PREFIX_TEXT_SIZE];
	struct json *left;

	json_for_each(left, reasons) {
		struct json *examples = json_get(left, "examples");

		if (!strcmp(json_text(left, "reason"),
			    reason_name(route->nh.reason)) &&
		    json_count(examples) < EXAMPLES)
			json_append(examples,
				    json_new_text(
					    prefix_format(&route->dst, text)));
	}
	return 0;
}

static bool is_in_step(struct json *follow)
{
	return !strcmp(json_text(follow, "state"), "in-step");
}

/* If the table goes or falls behind meanwhile, it is shown without them. */
static void add_examples(struct invocation *call, struct json *table)
{
	struct json *follow = json_get(table, "follow");
	const char *name = call->given & OPTION_ALL ? json_text(table, "table") :
						      call->table;
	struct error ignored;

	if (!follow || !is_in_step(follow))
		return;
	call->nl.lenient = true;
	mnl_attr_put(client_begin_dump(&call->nl, name, AF_UNSPEC),
		     STRIDEFIB_A_ONLY_KERNEL, 0, "");
	client_read_routes(&call->nl, note_example, json_get(follow, "left"),
			   &ignored);
}

static void print_count(const char *before, struct json *object,
			const char *key, const char *noun)
{
	printf("%s%s %s%s", before, json_text(object, key), noun,
	       plural(json_number(object, key)));
}

/* Returns how many items @array has; if none, nothing is printed. */
static size_t print_list(const char *before, struct json *array, const char *after)
{
	size_t count = json_count(array);
	const struct json *item;

	json_for_each(item, array)
		printf("%s%s", item == array->first ? before : ", ", item->text);
	if (count)
		fputs(after, stdout);
	return count;
}

static void print_trie(struct json *trie, bool follows)
{
	printf("  %s", json_text(trie, "family"));
	if (json_get(trie, "missing")) {
		puts(": the routes do not fit in memory, so the kernel routes their packets");
		return;
	}
	print_count(": ", trie, "routes", "route");
	print_count(", ", trie, "nexthops", "next hop");
	printf(", engine %s", json_text(trie, "engine"));
	print_count(", ", trie, "levels", "level");
	if (json_get(trie, "units"))
		printf(", %s units", json_text(trie, "units"));
	fputs(", ", stdout);
	print_size(stdout, json_number(trie, "bytes"));
	fputs("\n    with its 1-bit trie: ", stdout);
	print_size(stdout, json_number(trie, "memory"));
	putchar('\n');
	if (follows && json_get(trie, "own"))
		printf("    own routes beside those: %s\n",
		       json_text(trie, "own"));
	if (json_get(trie, "dead"))
		printf("    dead own routes: %s\n", json_text(trie, "dead"));
	if (json_get(trie, "allowed"))
		printf("    exceptions among those: %s\n",
		       json_text(trie, "allowed"));
	if (json_get(trie, "degraded"))
		puts("    short of memory, so lookups use the 1-bit trie, and are slower");
}

static void print_follow(struct json *follow)
{
	char name[KERNEL_TABLE_NAME_SIZE];

	printf("  follows %s table %s: %s",
	       json_get(follow, "all_tables") ?
		       "all of the kernel's tables, and holds" :
		       "the kernel's",
	       kernel_table_format(json_number(follow, "kernel_table"), name),
	       is_in_step(follow) ? "in step" :
	       !strcmp(json_text(follow, "state"), "no-memory") ?
				    "out of memory, so the kernel routes" :
				    "behind, so the kernel routes");
	print_count("; ", follow, "changes", "change");
	printf(" made, %s waiting", json_text(follow, "backlog"));
	print_count(", ", follow, "rebuilds", "rebuild");
	putchar('\n');
	if (json_flag(follow, "unused"))
		puts("    " UNUSED_WARNING);
	print_list("    IPv4 rules that may come first: ",
		   json_get(follow, "inet_rules"), "\n");
	print_list("    IPv6 rules that may come first: ",
		   json_get(follow, "inet6_rules"), "\n");
	if (json_number(follow, "exceptions"))
		printf("    addresses with a PMTU exception or redirect: %s\n",
		       json_text(follow, "exceptions"));
}

static void print_left(struct json *left)
{
	struct json *examples = json_get(left, "examples");
	u64 routes = json_number(left, "routes");

	printf("    %s (%s)", json_text(left, "reason"), json_text(left, "text"));
	print_count(": ", left, "packets", "packet");
	if (routes)
		print_count(", ", left, "routes", "route");
	print_list(": ", examples, routes > EXAMPLES ? ", ..." : "");
	putchar('\n');
}

static void print_answer(const char *whose, struct json *answer)
{
	printf("      %s%s", whose, json_text(answer, "verdict"));
	status_print_path(answer);
	putchar('\n');
}

static void print_difference(struct json *difference)
{
	printf("    %s from %s iif %s, %s s ago", json_text(difference, "dst"),
	       json_text(difference, "src"), json_text(difference, "iif"),
	       json_text(difference, "age"));
	print_list(": differs in ", json_get(difference, "differs_in"), "");
	putchar('\n');
	print_answer("table:  ", json_get(difference, "table"));
	print_answer("kernel: ", json_get(difference, "kernel"));
}

static void print_shadow(struct json *shadow)
{
	struct json *differences = json_get(shadow, "differences"), *each;
	u64 packets = json_number(shadow, "packets");
	unsigned int permille;

	if (!packets) {
		puts("  shadow: no packets yet");
		return;
	}
	/* Rounded down, so that 100% means all. */
	permille = 1000.0 * json_number(shadow, "compared") / packets;
	printf("  shadow: would have taken %s", json_text(shadow, "compared"));
	print_count(" of ", shadow, "packets", "packet");
	printf(" (%u.%u%%); %s differed from the kernel\n", permille / 10,
	       permille % 10, json_text(shadow, "differed"));
	if (json_count(json_get(shadow, "left")))
		puts("  would have left to the kernel:");
	json_for_each(each, json_get(shadow, "left"))
		print_left(each);
	if (json_count(differences))
		puts("  last differences:");
	json_for_each(each, differences)
		print_difference(each);
}

/* Prints the devices of a table or of its shadow. Returns whether there are any. */
static bool print_devices(const char *before, struct json *object)
{
	bool any = json_flag(object, "all_devices");

	if (any)
		printf("%sall devices", before);
	any |= print_list(any ? ", " : before, json_get(object, "devices"), "") >
	       0;
	if (!json_get(object, "missing_devices"))
		return any;
	fputs(any ? ", " : before, stdout);
	return print_list("(missing: ", json_get(object, "missing_devices"), ")");
}

static void print_heading(struct json *table)
{
	bool routes;

	printf("table %s: ", json_text(table, "table"));
	routes = print_devices("attached to ", table);
	if (json_get(json_get(table, "follow"), "automatic"))
		fputs("automatic", stdout);
	else if (!print_devices(routes ? "; in shadow to " :
					 "attached in shadow to ",
				json_get(table, "shadow")) &&
		 !routes)
		fputs("not attached", stdout);
	putchar('\n');
}

static void print_counters(struct json *table)
{
	printf("  packets: %s forwarded", json_text(table, "forwarded"));
	if (json_number(table, "redirected"))
		printf(" (%s at XDP)", json_text(table, "redirected"));
	printf(", %s dropped, %s left to the kernel",
	       json_text(table, "dropped"), json_text(table, "passed"));
	if (json_number(table, "compared"))
		printf(", %s compared (%s differed)",
		       json_text(table, "compared"),
		       json_text(table, "differed"));
	putchar('\n');
	if (json_number(table, "refused"))
		printf("    met a route or rule that refuses: %s\n",
		       json_text(table, "refused"));
	if (json_number(table, "bad_source"))
		printf("    failed a source check: %s\n",
		       json_text(table, "bad_source"));
}

static void print_block_list(struct json *table)
{
	const char *before = ", by ";
	struct json *each;

	fputs("  a block list", stdout);
	json_for_each(each, json_get(table, "matches")) {
		const char *match = json_text(each, "match");

		printf("%s%s on %s", before,
		       strcmp(match, "both") ? match : "source and destination",
		       json_text(each, "dev") ?: "all devices");
		before = "; by ";
	}
	print_count("\n  blocked: ", table, "blocked", "packet");
	if (json_get(table, "shadow"))
		printf(", and in shadow it would have blocked %s",
		       json_text(table, "compared"));
	putchar('\n');
}

static void print_xdp(struct json *table)
{
	struct json *passed = json_get(json_get(table, "xdp"), "passed"), *each;

	if (!passed || !json_count(passed))
		return;
	puts("  passed from XDP to the stack:");
	json_for_each(each, passed)
		print_left(each);
}

/* The tables that "follow all" has created count their packets separately. */
static void print_automatic(struct invocation *call)
{
	struct json *tables = json_new_array(), *table;
	u64 count = 0, forwarded = 0, dropped = 0, passed = 0;
	struct error ignored;

	status_list_all(call, tables, &ignored);
	json_for_each(table, tables) {
		if (!json_get(json_get(table, "follow"), "automatic"))
			continue;
		count++;
		forwarded += json_number(table, "forwarded");
		dropped += json_number(table, "dropped");
		passed += json_number(table, "passed");
	}
	json_free(tables);
	if (count)
		printf("and %llu more table%s, which 'show --all' lists: %llu forwarded, %llu dropped, %llu left to the kernel\n",
		       (unsigned long long)count, plural(count),
		       (unsigned long long)forwarded,
		       (unsigned long long)dropped, (unsigned long long)passed);
}

static void print_table(struct json *table)
{
	struct json *follow = json_get(table, "follow"), *each;
	struct json *feed = json_get(table, "feed");

	print_heading(table);
	print_list("  XDP: ", json_get(table, "xdp_devices"), "\n");
	print_list("    bypassing the firewall: ",
		   json_get(table, "bypass_firewall"), "\n");
	status_print_obstacles(stdout, "    ", table);
	if (follow)
		print_follow(follow);
	if (feed) {
		printf("  feed: %s", json_text(feed, "state"));
		print_count(", ", feed, "stale", "stale route");
		putchar('\n');
	}
	json_for_each(each, json_get(table, "families"))
		print_trie(each, follow);

	if (json_get(table, "load_age"))
		printf("  last load: %s s ago\n", json_text(table, "load_age"));
	if (json_get(table, "block_list")) {
		print_block_list(table);
		return;
	}
	print_counters(table);
	if (follow)
		json_for_each(each, json_get(follow, "left"))
			print_left(each);
	print_xdp(table);
	if (json_get(table, "shadow"))
		print_shadow(json_get(table, "shadow"));
}

int cmd_show(struct invocation *call, struct error *error)
{
	struct json_list list = { stdout };
	struct json *tables, *table;
	int err;

	if (call->given & OPTION_PROMETHEUS && wants_json(call))
		return fail(error, "give --prometheus or --json, not both");
	if (call->output && !(call->given & OPTION_PROMETHEUS))
		return fail(error, "-o goes with --prometheus");
	if (connect_module(call, error))
		return -1;
	tables = json_new_array();
	err = status_list(call, tables, error);
	if (call->given & OPTION_PROMETHEUS) {
		err = err   ?:
			      write_file_with(call->output ?: "-",
					      write_prometheus, tables, error);
		json_free(tables);
		return err;
	}
	json_for_each(table, tables) {
		add_examples(call, table);
		if (wants_json(call))
			json_list_print(&list, table);
		else
			print_table(table);
		if (!wants_json(call) && !(call->given & OPTION_ALL) &&
		    json_get(json_get(table, "follow"), "all_tables"))
			print_automatic(call);
	}
	if (wants_json(call) && (!err || list.count))
		json_list_end(&list);
	json_free(tables);
	return err;
}
