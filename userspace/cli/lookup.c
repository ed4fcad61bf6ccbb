// SPDX-License-Identifier: GPL-2.0

#include "engine/batch.h"
#include "optimize.h"
#include "options.h"
#include "textfile.h"
#include "input.h"
#include "output.h"
#include "progress.h"

/* Addresses are answered in batches, by @input if there is one. */
struct lookups {
	struct invocation *call;
	struct input *input;
	bool built[TABLE_PARTS];
	struct json_list list;
	size_t count;
	struct address address[STRIDEFIB_LOOKUP_MAX];
};

static int print_answer(const struct route *answer, void *data, struct error *error)
{
	struct lookups *lookups = data;
	char text[PREFIX_TEXT_SIZE];
	struct json *object;

	address_format(&answer->dst, text);
	if (!wants_json(lookups->call)) {
		fputs(text, stdout);
		nexthop_print(stdout, &answer->nh);
		puts(nexthop_is_blank(&answer->nh) ? " none" : "");
		return 0;
	}
	object = json_new_object();
	json_put_text(object, "address", text);
	json_put_nexthop(object, &answer->nh);
	json_list_add(&lookups->list, object);
	return 0;
}

/* A family is built when it is first asked about: the other may be too large. */
static int look_up_family(struct lookups *lookups, int which, u32 *nexthops,
			  struct error *error)
{
	struct table_part *part = &lookups->input->table.part[which];
	struct in_addr v4[STRIDEFIB_LOOKUP_MAX];
	u32 found[STRIDEFIB_LOOKUP_MAX];
	struct in6_addr v6[STRIDEFIB_LOOKUP_MAX];
	size_t count = 0, i;

	for (i = 0; i < lookups->count; i++) {
		if (lookups->address[i].family != part->family)
			continue;
		v4[count].s_addr = htonl(lookups->address[i].prefix.key.hi >> 32);
		address_to_bytes(&lookups->address[i], &v6[count++]);
	}
	if (!count)
		return 0;
	if (!lookups->built[which]) {
		progress_begin("planning");
		if (plan_build(&part->trie, &lookups->input->request[which], error))
			return -1;
		progress_end();
		lookups->built[which] = true;
	}

	if (part->family == AF_INET)
		batch_lookup32(&part->trie, v4, found, count);
	else
		batch_lookup128(&part->trie, v6, found, count);
	while (i--)
		if (lookups->address[i].family == part->family)
			nexthops[i] = found[--count];
	return 0;
}

static int answer_from_file(struct lookups *lookups, struct error *error)
{
	u32 nexthops[STRIDEFIB_LOOKUP_MAX];
	size_t i;

	for (i = 0; i < TABLE_PARTS; i++)
		if (look_up_family(lookups, i, nexthops, error))
			return -1;
	for (i = 0; i < lookups->count; i++) {
		struct route answer = { lookups->address[i] };

		if (nexthops[i])
			answer.nh = table_part(&lookups->input->table,
					       answer.dst.family)
					    ->nh[nexthops[i]]
					    ->nh;
		print_answer(&answer, lookups, error);
	}
	return 0;
}

static int answer(struct lookups *lookups, struct error *error)
{
	struct invocation *call = lookups->call;
	int err;

	if (lookups->input)
		err = answer_from_file(lookups, error);
	else
		err = client_lookup(&call->nl, call->table, lookups->address,
				    lookups->count, print_answer, lookups, error);
	lookups->count = 0;
	return err;
}

static int ask(struct lookups *lookups, const struct address *address,
	       struct error *error)
{
	lookups->address[lookups->count++] = *address;
	return lookups->count == STRIDEFIB_LOOKUP_MAX ? answer(lookups, error) :
							0;
}

static int ask_about_words(struct lookups *lookups, struct error *error)
{
	const struct invocation *call = lookups->call;
	struct address address;
	int i;

	for (i = 0; i < call->words; i++)
		if (address_parse(&address, call->word[i], error) ||
		    ask(lookups, &address, error))
			return -1;
	return 0;
}

static int ask_about_line(struct lookups *lookups, const struct line *line,
			  struct error *error)
{
	struct address address;
	int i;

	for (i = 0; i < line->count; i++) {
		if (address_parse(&address, line->word[i], error))
			return fail_at(error, source_name("-"), line->number);
		if (ask(lookups, &address, error))
			return -1;
	}
	return 0;
}

static int ask_about_input(struct lookups *lookups, struct error *error)
{
	struct source *source = source_open("-", error);
	struct textfile file;
	struct line line;
	int found;

	if (!source)
		return -1;
	textfile_init(&file, source);
	do {
		found = textfile_words(&file, &line, error);
		if (found > 0 && ask_about_line(lookups, &line, error))
			found = -1;
		/* Whoever writes the addresses may be waiting for the answers. */
		if (found > 0 && textfile_is_drained(&file)) {
			found = answer(lookups, error) ?: 1;
			fflush(stdout);
		}
	} while (found > 0);
	source_close(source);
	return found;
}

static bool reads_input(const struct invocation *call)
{
	return !call->words || (call->words == 1 && !strcmp(call->word[0], "-"));
}

static int look_up(struct invocation *call, struct input *input,
		   struct error *error)
{
	struct lookups lookups = { call, input, .list = { stdout } };
	struct error later;
	int err = reads_input(call) ? ask_about_input(&lookups, error) :
				      ask_about_words(&lookups, error);

	/* The addresses before a bad one get their answers too. */
	if (!err || lookups.count)
		err = answer(&lookups, err ? &later : error) ?: err;
	if (wants_json(call) && (!err || lookups.list.count))
		json_list_end(&lookups.list);
	return err;
}

int cmd_lookup(struct invocation *call, struct error *error)
{
	if (!call->file && call->given & OPTIONS_READ)
		return fail(error,
			    "-4, -6, --peer, --via, --columns, --partial and --skip-bad are for --file");
	if (!call->file && call->given & OPTIONS_FILE_PLAN)
		return fail(error,
			    "the module's table has its engine; to choose one, give --file");
	if (!call->file)
		return connect_module(call, error) ?: look_up(call, NULL, error);

	if (call->given & OPTION_TABLE)
		return fail(error, "give --file or --table, not both");
	if (!strcmp(call->file, "-") && reads_input(call))
		return fail(error,
			    "the routes come from standard input, so give addresses as arguments");
	return input_run(call, call->file, look_up, error);
}
