// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "plan/plan.h"
#include "saved.h"
#include "textfile.h"
#include "walk.h"
#include "words.h"

#define VERSION 6
/* Before this, a block list was a table in which every route refuses. */
#define FIRST_WITH_OWN_ROUTES 5

int saved_init(struct table *table, struct error *error)
{
	table->saved = calloc(1, sizeof(*table->saved));
	return table->saved ? 0 : fail_memory(error);
}

int saved_add_device(struct table *table, const struct saved_device *device,
		     struct error *error)
{
	size_t size = sizeof(struct saved) +
		      (table->saved->devices + 1) * sizeof(*device);
	struct saved *saved = realloc(table->saved, size);

	if (!saved)
		return fail_memory(error);
	saved->device[saved->devices++] = *device;
	table->saved = saved;
	return 0;
}

bool saved_has_shadow(const struct saved *saved)
{
	size_t i;

	for (i = 0; i < saved->devices; i++)
		if (saved->device[i].mode == SAVED_SHADOW)
			return true;
	return saved->all_devices == SAVED_SHADOW;
}

bool saved_is_block_list(const struct table *table)
{
	return table->is_block_list ||
	       (table->saved->version < FIRST_WITH_OWN_ROUTES &&
		!table_is_empty(table) &&
		!table_has_type(table, STRIDEFIB_ROUTE_TYPE_UNICAST));
}

/* Not "attach ... shadow": if that lost its last word, the table would forward. */
static const char *mode_keyword(enum saved_mode mode)
{
	return mode == SAVED_SHADOW ? "shadow" : "attach";
}

static const char *mode_suffix(enum saved_mode mode)
{
	if (mode == SAVED_XDP_BYPASS)
		return " xdp bypass-firewall";
	return mode == SAVED_XDP ? " xdp" : "";
}

static void print_engine(FILE *out, const struct table_part *part)
{
	const struct plan_request *engine = &part->engine;
	u32 i;

	fprintf(out, TEXTFILE_DIRECTIVE "engine %s %s",
		family_key(part->family), engine_name(engine->engine));
	if (engine->reads || engine->levels)
		fprintf(out, " levels %u", engine->reads ?: engine->levels);
	for (i = 0; i < engine->count; i++)
		fprintf(out, "%s%u", i ? "," : " strides ", engine->stride[i]);
	putc('\n', out);
}

static void end_attachment(FILE *out, enum stridefib_match match)
{
	if (match)
		fprintf(out, " match %s", match_name(match));
	putc('\n', out);
}

void saved_print(FILE *out, const struct table *table)
{
	const struct saved *saved = table->saved;
	const struct table_nexthop *nh;
	const struct table_part *part;
	struct walk walk;
	size_t i;

	fprintf(out, TEXTFILE_DIRECTIVE "saved %d\n" TEXTFILE_DIRECTIVE "table ",
		VERSION);
	name_print(out, saved->name);
	putc('\n', out);
	if (table->is_block_list)
		fputs(TEXTFILE_DIRECTIVE "block-list\n", out);
	if (saved->kernel_table)
		fprintf(out, TEXTFILE_DIRECTIVE "follow %u\n",
			saved->kernel_table);
	else if (saved->follows)
		fputs(TEXTFILE_DIRECTIVE "follow all\n", out);
	table_for_each_part(part, table)
		print_engine(out, part);
	if (saved->all_devices) {
		fprintf(out, TEXTFILE_DIRECTIVE "%s all",
			mode_keyword(saved->all_devices));
		end_attachment(out, saved->all_match);
	}
	for (i = 0; i < saved->devices; i++) {
		fprintf(out, TEXTFILE_DIRECTIVE "%s dev ",
			mode_keyword(saved->device[i].mode));
		name_print(out, saved->device[i].name);
		fputs(mode_suffix(saved->device[i].mode), out);
		end_attachment(out, saved->device[i].match);
	}
	table_for_each_part(part, table)
		walk_for_each_route(&walk, &part->trie.onebit)
			table_for_each_route_of(nh, part, walk.nh)
				route_print(out, &(struct route){ { part->family,
								    walk.at },
								  nh->nh });
	fputs(TEXTFILE_DIRECTIVE "end\n", out);
}

static bool is_number(const char *word)
{
	return *word && !word[strspn(word, "0123456789")];
}

bool saved_begins(char *const *word, int count)
{
	return count == 2 && word_is_among(word[0], "saved") &&
	       is_number(word[1]);
}

int saved_begin(struct table *table, const char *version, struct error *error)
{
	u64 number = strtoull(version, NULL, 10);

	if (!number || number > VERSION)
		return fail(error,
			    "the table was saved in version %.20s of the format, and this stridefib reads up to version %d; install a newer one",
			    version, VERSION);
	if (saved_init(table, error))
		return -1;
	table->saved->version = number;
	return 0;
}

/* These return 1 for words that they do not know. */
static int take_engine(struct table *table, char *const *word, int count,
		       struct error *error)
{
	struct table_part *part = &table->part[word_is_among(word[0], "inet6")];
	struct plan_request *engine = &part->engine;

	if (!word_is_among(word[0], "inet inet6"))
		return 1;
	free((u8 *)engine->stride);
	*engine = (struct plan_request){ .open_ended = true };
	if (engine_parse(&engine->engine, word[1], error))
		return -1;
	if (count == 2)
		return 0;
	if (word_is_among(word[2], "strides") &&
	    engine->engine == STRIDEFIB_ENGINE_FIXED)
		return plan_parse_strides(engine, word[3], error);
	if (!word_is_among(word[2], "levels"))
		return 1;
	if (plan_parse_levels(engine, word[3], error))
		return -1;
	if (engine->engine == STRIDEFIB_ENGINE_PACKED) {
		engine->reads = min(engine->levels, TRIE_MAX_READS);
		engine->levels = 0;
	}
	return 0;
}

static int take_device(struct table *table, const struct saved_device *device,
		       struct error *error)
{
	const struct saved *saved = table->saved;
	size_t i;

	for (i = 0; i < saved->devices; i++)
		if (!strcmp(saved->device[i].name, device->name) &&
		    (saved->device[i].mode == SAVED_SHADOW) !=
			    (device->mode == SAVED_SHADOW))
			return fail(error,
				    "'%s' has both an 'attach' and a 'shadow' line; delete one",
				    device->name);
	return saved_add_device(table, device, error);
}

static int take_attach(struct table *table, enum saved_mode mode,
		       char *const *word, int count, struct error *error)
{
	struct saved_device device = { .mode = mode };
	struct saved *saved = table->saved;

	if (table->is_block_list && count > 2 &&
	    word_is_among(word[count - 2], "match")) {
		device.match = match_parse(word[count - 1]);
		if (!device.match)
			return 1;
		count -= 2;
	}
	if (count == 1 && word_is_among(word[0], "all")) {
		if (saved->all_devices && saved->all_devices != mode)
			return fail(error,
				    "there is both 'attach all' and 'shadow all'; delete one");
		saved->all_devices = mode;
		saved->all_match = device.match;
		return 0;
	}
	if (count == 3 && mode == SAVED_ROUTES && word_is_among(word[2], "xdp"))
		device.mode = SAVED_XDP;
	else if (count == 4 && mode == SAVED_ROUTES &&
		 word_is_among(word[2], "xdp") &&
		 word_is_among(word[3], "bypass-firewall"))
		device.mode = SAVED_XDP_BYPASS;
	else if (count != 2)
		return 1;
	if (!word_is_among(word[0], "dev") ||
	    !name_parse(device.name, sizeof(device.name), word[1]))
		return 1;
	return take_device(table, &device, error);
}

static int take_follow(struct saved *saved, const char *word)
{
	saved->follows = true;
	saved->kernel_table = is_number(word) ? strtoull(word, NULL, 10) : 0;
	if (word_is_among(word, "all"))
		return 0;
	return !saved->kernel_table ||
	       saved->kernel_table != strtoull(word, NULL, 10);
}

static int take(struct table *table, char *const *word, int count,
		struct error *error)
{
	struct saved *saved = table->saved;

	if (count == 2 && word_is_among(word[0], "table"))
		return !name_parse(saved->name, sizeof(saved->name), word[1]);
	if (count == 1 && word_is_among(word[0], "block-list")) {
		table->is_block_list = true;
		return 0;
	}
	if (count == 2 && word_is_among(word[0], "follow"))
		return take_follow(saved, word[1]);
	if ((count == 3 || count == 5) && word_is_among(word[0], "engine"))
		return take_engine(table, word + 1, count - 1, error);
	if (count && word_is_among(word[0], "attach"))
		return take_attach(table, SAVED_ROUTES, word + 1, count - 1,
				   error);
	if (count && word_is_among(word[0], "shadow"))
		return take_attach(table, SAVED_SHADOW, word + 1, count - 1,
				   error);
	return 1;
}

int saved_take(struct table *table, char *const *word, int count, bool *ended,
	       struct error *error)
{
	int result;

	if (saved_begins(word, count))
		return fail(error,
			    "another saved table begins here; give each a file of its own");
	if (count == 1 && word_is_among(word[0], "end")) {
		*ended = true;
		return 0;
	}
	result = take(table, word, count, error);
	return result > 0 ?
		       fail(error,
			    "'stridefib save' writes no such line; mend it or delete it") :
		       result;
}
