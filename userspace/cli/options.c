// SPDX-License-Identifier: GPL-2.0
/* The command line, where options may stand anywhere. */

#include <ctype.h>
#include <getopt.h>
#include <stdlib.h>

#include "cli.h"

/* Past the characters, so that getopt_long() can return either. */
#define LONG(bit) ((bit) << CHAR_BIT)

static const struct option long_options[] = {
	{ "table", required_argument, NULL, LONG(OPTION_TABLE) },
	{ "file", required_argument, NULL, LONG(OPTION_FILE) },
	{ "engine", required_argument, NULL, LONG(OPTION_ENGINE) },
	{ "levels", required_argument, NULL, LONG(OPTION_LEVELS) },
	{ "strides", required_argument, NULL, LONG(OPTION_STRIDES) },
	{ "all", no_argument, NULL, LONG(OPTION_ALL) },
	{ "xdp", no_argument, NULL, LONG(OPTION_XDP) },
	{ "json", no_argument, NULL, LONG(OPTION_JSON) },
	{ "help", no_argument, NULL, LONG(OPTION_HELP) },
	{}
};

/* A number from 1 to KEY_BITS, or 0. */
static u32 parse_bits(const char *text, char **end)
{
	unsigned long value = strtoul(text, end, 10);

	return isdigit((u8)*text) && value <= KEY_BITS ? value : 0;
}

static int parse_strides(struct plan_request *plan, const char *text,
			 struct error *error)
{
	u8 *stride = realloc((u8 *)plan->stride, strlen(text) / 2 + 1);
	const char *next = text;
	char *end;

	if (!stride)
		return fail_memory(error);
	plan->stride = stride;
	plan->count = 0;
	do {
		stride[plan->count] = parse_bits(next, &end);
		if (!stride[plan->count++] || (*end && *end != ','))
			return fail(error,
				    "--strides takes numbers from 1 to 128, as in 16,8,8; not '%s'",
				    text);
		next = end + 1;
	} while (*end);
	return 0;
}

static int take_value(struct invocation *call, enum option_bit option,
		      const char *value, struct error *error)
{
	char *end;

	call->given |= option;
	switch (option) {
	case OPTION_TABLE:
		call->table = value;
		if (!*value || strlen(value) > STRIDEFIB_TABLE_NAME_MAX)
			return fail(error, "a table's name has 1 to %d bytes",
				    STRIDEFIB_TABLE_NAME_MAX);
		return 0;
	case OPTION_FILE:
		call->file = value;
		return 0;
	case OPTION_ENGINE:
		return engine_parse(&call->plan.engine, value, error);
	case OPTION_LEVELS:
		call->plan.levels = parse_bits(value, &end);
		if (!call->plan.levels || *end)
			return fail(error,
				    "--levels takes a number from 1 to 128, not '%s'",
				    value);
		return 0;
	case OPTION_STRIDES:
		return parse_strides(&call->plan, value, error);
	default:
		return 0;
	}
}

static int take_family(struct invocation *call, int family, struct error *error)
{
	if (call->family && call->family != family)
		return fail(error,
			    "give -4 or -6; without either, both are taken");
	call->given |= OPTION_FAMILY;
	call->family = family;
	return 0;
}

/* Abbreviations are refused, as a later option could make them ambiguous. */
static bool is_abbreviated(const char *word, int index)
{
	return strcspn(word + 2, "=") != strlen(long_options[index].name);
}

static int take_option(struct invocation *call, int option, const char *word,
		       struct error *error)
{
	switch (option) {
	case '4':
		return take_family(call, AF_INET, error);
	case '6':
		return take_family(call, AF_INET6, error);
	case 'j':
		return take_value(call, OPTION_JSON, NULL, error);
	case 'h':
		return take_value(call, OPTION_HELP, NULL, error);
	case ':':
		return fail(error, "%s needs a value", word);
	case '?':
		return fail(error, "no option '%s'; try 'stridefib --help'", word);
	default:
		return take_value(call, option >> CHAR_BIT, optarg, error);
	}
}

/* Once more, if a command has set the engine that the line did not. */
int options_settle_engine(struct invocation *call, struct error *error)
{
	struct plan_request *plan = &call->plan;

	if (plan->stride && !(call->given & OPTION_ENGINE))
		plan->engine = STRIDEFIB_ENGINE_FIXED;
	if (plan->stride && plan->levels)
		return fail(error, "give --levels or --strides, not both");
	if (plan->engine == STRIDEFIB_ENGINE_ONEBIT &&
	    (plan->stride || plan->levels))
		return fail(error,
			    "the onebit engine has a level for each bit, and takes no --levels or --strides");
	if (plan->engine == STRIDEFIB_ENGINE_PACKED && plan->stride)
		return fail(error,
			    "the packed engine picks its own strides; use --engine fixed or variable");
	return 0;
}

/* Whatever the result, @call is for options_free(). */
int options_parse(struct invocation *call, int argc, char **argv,
		  struct error *error)
{
	*call = (struct invocation){ .table = DEFAULT_TABLE, .word = argv + 1 };

	while (optind < argc) {
		const char *word = argv[optind];
		int index = -1;
		int option = getopt_long(argc, argv, "-:46jh", long_options,
					 &index);

		if (option == -1)
			break;
		if (index >= 0 && is_abbreviated(word, index))
			option = '?';
		if (option == 1)
			call->word[call->words++] = optarg;
		else if (take_option(call, option, word, error))
			return -1;
	}
	while (optind < argc)
		call->word[call->words++] = argv[optind++];
	return options_settle_engine(call, error);
}

int options_check(const struct invocation *call, unsigned int allowed,
		  const char *command, struct error *error)
{
	unsigned int stray = call->given & ~(allowed | OPTION_JSON);
	const struct option *option;

	for (option = long_options; option->name; option++)
		if (option->val >> CHAR_BIT & stray)
			return fail(error, "'%s' takes no --%s", command,
				    option->name);
	return stray ? fail(error, "'%s' takes no -4 or -6", command) : 0;
}

/* Commands check their input first, so that its faults show without a module. */
int connect_module(struct invocation *call, struct error *error)
{
	if (!netlink_open(&call->nl, error))
		return 0;
	call->nl.socket = NULL;
	return -1;
}

void options_free(struct invocation *call)
{
	if (call->nl.socket)
		netlink_close(&call->nl);
	free((u8 *)call->plan.stride);
}
