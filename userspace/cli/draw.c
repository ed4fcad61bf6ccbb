// SPDX-License-Identifier: GPL-2.0
/* A picture, in the language of Graphviz. */

#include "input.h"
#include "optimize.h"
#include "picture.h"
#include "progress.h"

#define HEADING_COLOUR "#dbe7f5"
#define EXPANDED_COLOUR "#fdf0cf"

/* Inside an HTML label, where Graphviz also gives a backslash a meaning. */
static void print_text(const char *text)
{
	for (; *text; text++) {
		if (strchr("&<>\"'", *text))
			printf("&#%d;", *text);
		else if (*text == '\\')
			fputs("\\\\", stdout);
		else
			putchar((u8)*text < ' ' ? '?' : *text);
	}
}

static void print_path(struct json *path)
{
	if (json_get(path, "gateway"))
		printf(" via %s", json_text(path, "gateway"));
	if (json_get(path, "dev")) {
		fputs(" dev ", stdout);
		print_text(json_text(path, "dev"));
	}
}

static void print_nexthop(struct json *slot)
{
	struct json *paths = json_get(slot, "nexthops"), *path;
	const char *type = json_text(slot, "type");

	if (type && strcmp(type, "unicast"))
		printf(" %s", type);
	if (!paths) {
		print_path(slot);
		return;
	}
	json_for_each(path, paths) {
		fputs(path == paths->first ? "" : ",", stdout);
		print_path(path);
	}
}

static void print_slot(struct json *slot, size_t row)
{
	bool expanded = json_flag(slot, "expanded");

	printf("\t\t<tr><td align=\"left\">%s</td><td align=\"left\" port=\"s%zu\"%s>%s",
	       json_text(slot, "label"), row,
	       expanded ? " bgcolor=\"" EXPANDED_COLOUR "\"" : "",
	       json_text(slot, "route") ?: "");
	print_nexthop(slot);
	puts(" </td></tr>");
}

static void print_node(const char *family, size_t number, struct json *node)
{
	struct json *slots = json_get(node, "slots"), *slot;
	const char *kind = json_text(node, "kind");
	size_t row = 0;

	printf("\t%s_%zu [label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"3\">\n"
	       "\t\t<tr><td colspan=\"2\" port=\"top\" bgcolor=\"" HEADING_COLOUR
	       "\">%s",
	       family, number, json_text(node, "prefix"));
	if (strcmp(kind, "node"))
		printf(", %s", kind);
	if (json_get(node, "stride"))
		printf(", stride %s", json_text(node, "stride"));
	puts("</td></tr>");
	json_for_each(slot, slots)
		print_slot(slot, row++);
	puts("\t</table>>];");
	for (row = 0, slot = json_first(slots); slot; slot = slot->next, row++)
		if (json_get(slot, "child"))
			printf("\t%s_%zu:s%zu:e -> %s_%s:top:w;\n", family,
			       number, row, family, json_text(slot, "child"));
}

static void print_trie(struct json *trie)
{
	struct json *fallback = json_get(trie, "default"), *node;
	const char *family = json_text(trie, "family");
	size_t number = 0;

	if (fallback) {
		printf("\t%s_default [label=<%s default", family, family);
		print_nexthop(fallback);
		puts(">];");
	}
	json_for_each(node, json_get(trie, "nodes"))
		print_node(family, number++, node);
}

static void print_graph(struct json *tries)
{
	struct json *trie;

	puts("digraph stridefib {\n"
	     "\trankdir=LR;\n"
	     "\tnode [shape=plain, fontname=\"monospace\", fontsize=11];\n"
	     "\tedge [arrowsize=0.7];");
	json_for_each(trie, tries)
		print_trie(trie);
	puts("}");
}

static int add_trie(struct json *tries, struct table_part *part,
		    const struct plan_request *request,
		    const struct trie_prefix *under, struct error *error)
{
	u32 default_nh = part->trie.onebit.default_nh;
	struct json *trie;
	int err;

	progress_begin("planning");
	err = plan_build(&part->trie, request, error);
	progress_end();
	if (err)
		return -1;
	trie = json_new_object();
	json_append(tries, trie);
	json_put_text(trie, "family", family_key(part->family));
	json_put_text(trie, "engine", engine_name(part->trie.engine));
	if (default_nh) {
		json_put(trie, "default", json_new_object());
		json_put_nexthop(json_get(trie, "default"),
				 &part->nh[default_nh]->nh);
	}
	return picture_make(json_put_array(trie, "nodes"), part, under, error);
}

static int draw(struct invocation *call, struct input *input, struct error *error)
{
	struct json *tries = json_new_array();
	int err = 0, i;

	for (i = 0; !err && i < TABLE_PARTS; i++)
		if (input->table.part[i].trie.onebit.routes)
			err = add_trie(tries, &input->table.part[i],
				       &input->request[i], &call->under.prefix,
				       error);
	if (!err && wants_json(call))
		json_print_line(tries);
	else if (!err)
		print_graph(tries);
	json_free(tries);
	return err;
}

int cmd_draw(struct invocation *call, struct error *error)
{
	if (call->words > 1) {
		if (prefix_parse(&call->under, call->word[1], error))
			return -1;
		if (call->family && call->family != call->under.family)
			return fail(error, "that is not %s",
				    family_title(call->family));
		call->family = call->under.family;
	}
	return input_run(call, call->word[0], draw, error);
}
