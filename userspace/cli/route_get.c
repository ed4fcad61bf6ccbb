// SPDX-License-Identifier: GPL-2.0
/* "route get": what a packet would get, and what decides that. */

#include <ctype.h>
#include <stdlib.h>

#include "kernel_table.h"
#include "options.h"
#include "route_get.h"
#include "route_select.h"
#include "status_left.h"
#include "status_path.h"
#include "words.h"

#define GET_USAGE \
	"usage: stridefib route get ADDRESS [from ADDRESS] [iif DEVICE] [mark N]"
#define MAIN_RULE 32766

/* With only a destination, it @is_bare. */
struct packet {
	struct address dst, src;
	u32 ifindex, mark;
	bool is_bare;
};

/* @line is the route's, if it comes from a table of the module's. */
struct explanation {
	struct json *object;
	char *line;
};

static int parse_mark(u32 *mark, const char *text, struct error *error)
{
	char *end;
	u64 number = strtoull(text, &end, 0);

	*mark = number;
	return isdigit((u8)*text) && !*end && number <= U32_MAX ?
		       0 :
		       fail(error, "a mark is a number of 32 bits, not '%.80s'",
			    text);
}

static int parse_packet(struct invocation *call, struct packet *packet,
			struct error *error)
{
	char **word = call->word + 1, **end = call->word + call->words;
	int err = 0;

	*packet = (struct packet){ .is_bare = true };
	for (; !err && word < end; word++) {
		const char *key = word_is_among(*word, "to from iif mark") ?
					  *word++ :
					  "to";

		if (word == end ||
		    (word_is_among(key, "to") && packet->dst.family))
			return fail(error, GET_USAGE);
		packet->is_bare &= word_is_among(key, "to");
		if (word_is_among(key, "iif"))
			err = client_ifindex(*word, &packet->ifindex, error);
		else if (word_is_among(key, "mark"))
			err = parse_mark(&packet->mark, *word, error);
		else
			err = address_parse(word_is_among(key, "to") ?
						    &packet->dst :
						    &packet->src,
					    *word, error);
	}
	if (err || !packet->dst.family)
		return err ?: fail(error, GET_USAGE);
	if (packet->src.family && packet->src.family != packet->dst.family)
		return fail(error, "the two addresses are of different families");
	if (!packet->is_bare && call->given & OPTION_TABLE)
		return fail(error,
			    "the rules choose a packet's table, so give no --table with from, iif or mark");
	return route_check_family(call, &packet->dst, error);
}

static int note_route(const struct route *route, void *data, struct error *error)
{
	struct explanation *why = data;
	char text[PREFIX_TEXT_SIZE];
	size_t size;
	FILE *out;

	if (nexthop_is_blank(&route->nh)) {
		json_put_text(why->object, "dst",
			      prefix_format(&route->dst, text));
		return 0;
	}
	json_put_route(why->object, route);
	out = open_memstream(&why->line, &size);
	if (!out)
		return fail_memory(error);
	route_print(out, route);
	return ferror(out) | fclose(out) ? fail_memory(error) : 0;
}

static int note_explanation(const struct nlmsghdr *reply, void *data,
			    struct error *error)
{
	const struct nlattr *attrs[STRIDEFIB_A_MAX + 1], *table, *match;
	struct explanation *why = data;
	struct json *object = why->object;
	u64 reason;

	if (client_each_route(reply, note_route, why, error))
		return -1;
	netlink_parse(reply, attrs, STRIDEFIB_A_MAX);
	table = attrs[STRIDEFIB_A_TABLE];
	match = attrs[STRIDEFIB_A_MATCH];
	if (table)
		json_put_text(object, match ? "block_list" : "table",
			      mnl_attr_get_str(table));
	if (match)
		json_put_text(object, "match", match_name(netlink_number(match)));
	if (attrs[STRIDEFIB_A_RULE])
		json_put_number(object, "rule",
				netlink_number(attrs[STRIDEFIB_A_RULE]));
	if (attrs[STRIDEFIB_A_KERNEL_TABLE]) {
		json_put_number(object, "kernel_table",
				netlink_number(attrs[STRIDEFIB_A_KERNEL_TABLE]));
		json_put_flag(object, "own", table);
	}
	json_put(object, "answer", status_read_answer(attrs[STRIDEFIB_A_ANSWER]));
	reason = netlink_number(attrs[STRIDEFIB_A_REASON]);
	if (reason)
		json_put(object, "slow_path", status_reason(reason));
	return 0;
}

static int explain(struct invocation *call, const struct packet *packet,
		   struct explanation *why, struct error *error)
{
	struct nlmsghdr *request = netlink_begin(&call->nl,
						 STRIDEFIB_CMD_EXPLAIN, NULL);

	client_put_address(request, STRIDEFIB_A_ADDRESS, &packet->dst);
	if (packet->src.family)
		client_put_address(request, STRIDEFIB_A_SOURCE, &packet->src);
	if (packet->ifindex)
		mnl_attr_put_u32(request, STRIDEFIB_A_IFINDEX, packet->ifindex);
	mnl_attr_put_u32(request, STRIDEFIB_A_MARK, packet->mark);
	if (!netlink_send(&call->nl, note_explanation, why, error))
		return 0;
	error->no_table = error->refusal == ENOENT;
	return -1;
}

/* For a route of the kernel's that no table has, or a rule that refuses. */
static void print_stand_in(struct json *object, const struct packet *packet)
{
	struct json *answer = json_get(object, "answer");
	const char *verdict = json_text(answer, "verdict");
	char text[PREFIX_TEXT_SIZE];

	if (strcmp(verdict, "forward"))
		printf("%s ", strcmp(verdict, "drop") ? verdict : "blackhole");
	fputs(json_text(object, "dst") ?: address_format(&packet->dst, text),
	      stdout);
	status_print_path(answer);
	putchar('\n');
}

static void print_reasons(struct json *object)
{
	struct json *slow = json_get(object, "slow_path");
	char name[KERNEL_TABLE_NAME_SIZE];

	if (json_get(object, "block_list")) {
		printf("    block list %s has the %s\n",
		       json_text(object, "block_list"),
		       json_text(object, "match"));
		return;
	}
	printf("    rule %s", json_text(object, "rule"));
	if (json_get(object, "kernel_table"))
		printf(", table %s: %s%s\n",
		       kernel_table_format(json_number(object, "kernel_table"),
					   name),
		       json_get(object, "table") ? "an own route of " :
						   "the kernel's route",
		       json_text(object, "table") ?: "");
	else
		puts(" refuses it");
	printf("    %s", json_text(json_get(object, "answer"), "verdict"));
	status_print_path(json_get(object, "answer"));
	if (slow)
		printf(", by the slow path: %s (%s)\n",
		       json_text(slow, "reason"), json_text(slow, "text"));
	else
		puts(", by the fast path");
}

/* The line of any other type of route says why it is not for the fast path. */
static bool has_hidden_reason(struct json *object)
{
	return json_get(object, "slow_path") &&
	       !strcmp(json_text(object, "type"), "unicast");
}

static int print_explanation(const struct invocation *call,
			     const struct packet *packet,
			     const struct explanation *why, struct error *error)
{
	struct json *object = why->object;

	if (!json_get(object, "rule") && !json_get(object, "block_list")) {
		fail(error, "no route matches");
		error->refusal = ESRCH;
		return -1;
	}
	if (wants_json(call)) {
		struct json_list list = { stdout };

		json_list_print(&list, object);
		json_list_end(&list);
		return 0;
	}
	if (why->line)
		fputs(why->line, stdout);
	else
		print_stand_in(object, packet);
	if (!packet->is_bare || !why->line || has_hidden_reason(object) ||
	    json_number(object, "rule") != MAIN_RULE)
		print_reasons(object);
	return 0;
}

static int ask_table(struct invocation *call, const struct address *dst,
		     struct error *error)
{
	client_put_address(netlink_begin(&call->nl, STRIDEFIB_CMD_ROUTE_GET,
					 call->table),
			   STRIDEFIB_A_ADDRESS, dst);
	return route_print_answer(call, error);
}

/* A packet of no device does not meet such a table, so a bare question is for the table itself. */
static bool is_for_some_devices(struct invocation *call)
{
	struct json *status;
	struct error ignored;
	bool is = !status_get(call, &status, &ignored) &&
		  !json_flag(status, "all_devices");

	json_free(status);
	return is;
}

int route_get(struct invocation *call, struct error *error)
{
	struct explanation why = {};
	struct packet packet;
	int err;

	if (parse_packet(call, &packet, error) || connect_module(call, error))
		return -1;
	if (call->given & OPTION_TABLE)
		return ask_table(call, &packet.dst, error);
	why.object = json_new_object();
	err = explain(call, &packet, &why, error);
	if (packet.is_bare && !json_get(why.object, "block_list") &&
	    is_for_some_devices(call))
		err = ask_table(call, &packet.dst, error);
	else if (!err)
		err = print_explanation(call, &packet, &why, error);
	json_free(why.object);
	free(why.line);
	return err;
}
