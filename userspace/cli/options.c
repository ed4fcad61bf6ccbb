// SPDX-License-Identifier: GPL-2.0
/* The command line, where options may stand anywhere. */

#include <ctype.h>
#include <fcntl.h>
#include <getopt.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#include "array.h"
#include "formats/common/header.h"
#include "options.h"
#include "words.h"

/* Above any character, so that long options cannot be confused with short ones. */
#define LONG(bit) (UCHAR_MAX + 1 + __builtin_ctz(bit))
#define BIT_OF(value) (1U << ((value)-UCHAR_MAX - 1))

#define NETNS_FOLDER "/run/netns/"

static const struct option long_options[] = {
	{ "table", required_argument, NULL, LONG(OPTION_TABLE) },
	{ "file", required_argument, NULL, LONG(OPTION_FILE) },
	{ "engine", required_argument, NULL, LONG(OPTION_ENGINE) },
	{ "levels", required_argument, NULL, LONG(OPTION_LEVELS) },
	{ "strides", required_argument, NULL, LONG(OPTION_STRIDES) },
	{ "max-memory", required_argument, NULL, LONG(OPTION_MAX_MEMORY) },
	{ "output", required_argument, NULL, LONG(OPTION_OUTPUT) },
	{ "peer", required_argument, NULL, LONG(OPTION_PEER) },
	{ "via", required_argument, NULL, LONG(OPTION_VIA) },
	{ "columns", required_argument, NULL, LONG(OPTION_COLUMNS) },
	{ "partial", no_argument, NULL, LONG(OPTION_PARTIAL) },
	{ "skip-bad", no_argument, NULL, LONG(OPTION_SKIP_BAD) },
	{ "min-routes", required_argument, NULL, LONG(OPTION_MIN_ROUTES) },
	{ "force", no_argument, NULL, LONG(OPTION_FORCE) },
	{ "prometheus", no_argument, NULL, LONG(OPTION_PROMETHEUS) },
	{ "version", no_argument, NULL, LONG(OPTION_VERSION) },
	{ "all", no_argument, NULL, LONG(OPTION_ALL) },
	{ "xdp", no_argument, NULL, LONG(OPTION_XDP) },
	{ "bypass-firewall", no_argument, NULL, LONG(OPTION_BYPASS_FIREWALL) },
	{ "shadow", no_argument, NULL, LONG(OPTION_SHADOW) },
	{ "allow", required_argument, NULL, LONG(OPTION_ALLOW) },
	{ "match", required_argument, NULL, LONG(OPTION_MATCH) },
	{ "dry-run", no_argument, NULL, LONG(OPTION_DRY_RUN) },
	{ "netns", required_argument, NULL, LONG(OPTION_NETNS) },
	{ "port", required_argument, NULL, LONG(OPTION_PORT) },
	{ "metric", required_argument, NULL, LONG(OPTION_METRIC) },
	{ "stale-time", required_argument, NULL, LONG(OPTION_STALE_TIME) },
	{ "json", no_argument, NULL, LONG(OPTION_JSON) },
	{ "help", no_argument, NULL, LONG(OPTION_HELP) },
	{}
};

/* Bytes, or with K, M or G powers of 1024: 8M, 1.5MiB, 512kB. */
static int parse_size(u64 *bytes, const char *text, struct error *error)
{
	static const char units[] = "kmg";
	char *end = (char *)text;
	double size = isdigit((u8)*text) ? strtod(text, &end) : 0;
	const char *unit = *end ? strchr(units, tolower((u8)*end)) : NULL;

	if (unit) {
		size *= 1 << 10 * (unit - units + 1);
		end++;
	}
	if (size < 1 || size > (double)(1ULL << 60) ||
	    (*end && !word_is_among(end, unit ? "b ib" : "b")))
		return fail(error,
			    "--max-memory takes a size, as in 8M or 512K; not '%.80s'",
			    text);
	*bytes = size;
	return 0;
}

static int parse_min_routes(u64 *count, const char *text, struct error *error)
{
	char *end;

	*count = strtoull(text, &end, 10);
	if (isdigit((u8)*text) && !*end)
		return 0;
	return fail(error, "--min-routes takes a number, not '%.80s'", text);
}

static int parse_positive(u32 *number, const char *option, u32 most,
			  const char *text, struct error *error)
{
	char *end;
	u64 value = strtoull(text, &end, 10);

	*number = value;
	if (isdigit((u8)*text) && !*end && value && value <= most)
		return 0;
	return fail(error, "%s takes a number from 1 to %u, not '%.80s'",
		    option, most, text);
}

static int take_value(struct invocation *call, enum option_bit option,
		      const char *value, struct error *error)
{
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
	case OPTION_ALLOW:
		if (call->allow)
			return fail(error,
				    "give --allow once, with one file for all exceptions");
		call->allow = value;
		return 0;
	case OPTION_MATCH:
		call->match = match_parse(value);
		return call->match ?
			       0 :
			       fail(error,
				    "--match takes destination, source or both; not '%.80s'",
				    value);
	case OPTION_NETNS:
		call->netns = value;
		return 0;
	case OPTION_ENGINE:
		return engine_parse(&call->plan.engine, value, error);
	case OPTION_LEVELS:
		return plan_parse_levels(&call->plan, value, error);
	case OPTION_STRIDES:
		return plan_parse_strides(&call->plan, value, error);
	case OPTION_MAX_MEMORY:
		return parse_size(&call->max_memory, value, error);
	case OPTION_OUTPUT:
		call->output = value;
		return *value ? 0 : fail(error, "-o needs a file's name");
	case OPTION_PEER:
		if (address_parse(&call->read.peer, value, error))
			return fail(error, "--peer: %s", error->text);
		return 0;
	case OPTION_VIA:
		return read_options_parse_via(&call->read, value, error);
	case OPTION_COLUMNS:
		call->read.columns = value;
		return header_from_names(&(struct header){}, value, error);
	case OPTION_PARTIAL:
		call->read.partial = true;
		return 0;
	case OPTION_SKIP_BAD:
		call->read.skip_bad = true;
		return 0;
	case OPTION_MIN_ROUTES:
		return parse_min_routes(&call->min_routes, value, error);
	case OPTION_PORT:
		return parse_positive(&call->feed.port, "--port", U16_MAX,
				      value, error);
	case OPTION_METRIC:
		return parse_positive(&call->feed.metric, "--metric", U32_MAX,
				      value, error);
	case OPTION_STALE_TIME:
		return parse_positive(&call->feed.stale_seconds, "--stale-time",
				      U32_MAX, value, error);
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

static int unknown_option(const char *word, struct error *error)
{
	char known[32 * ARRAY_SIZE(long_options)], *end = known;
	const struct option *option;
	const char *suggestion;

	for (option = long_options; option->name; option++)
		end += sprintf(end, "--%s ", option->name);
	suggestion = word_suggest(strndupa(word, strcspn(word, "=")), known);
	return fail(error, "no option '%s'%s", word,
		    *suggestion ? suggestion : "; try 'stridefib --help'");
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
	case 'o':
		return take_value(call, OPTION_OUTPUT, optarg, error);
	case 'n':
		return take_value(call, OPTION_NETNS, optarg, error);
	case 'h':
		return take_value(call, OPTION_HELP, NULL, error);
	case ':':
		return fail(error, "%s needs a value", word);
	case '?':
		return unknown_option(word, error);
	default:
		return take_value(call, BIT_OF(option), optarg, error);
	}
}

/* A command that sets the engine itself must call this again. */
int options_settle_engine(struct invocation *call, struct error *error)
{
	struct plan_request *plan = &call->plan;

	if (plan->stride && !(call->given & OPTION_ENGINE))
		plan->engine = STRIDEFIB_ENGINE_FIXED;
	if (plan->stride && plan->levels)
		return fail(error, "give --levels or --strides, not both");
	if (call->max_memory && (plan->stride || plan->levels))
		return fail(error,
			    "--max-memory picks the levels, so give no --levels or --strides");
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
		int option = getopt_long(argc, argv, "-:46jhn:o:", long_options,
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
	unsigned int stray = call->given &
			     ~(allowed | OPTION_JSON | OPTION_NETNS);
	const struct option *option;

	for (option = long_options; option->name; option++)
		if (BIT_OF(option->val) & stray)
			return fail(error, "'%s' takes no --%s", command,
				    option->name);
	if (call->given & OPTION_ALL && call->given & OPTION_TABLE)
		return fail(error, "give --all or --table, not both");
	return stray ? fail(error, "'%s' takes no -4 or -6", command) : 0;
}

/* One that "ip netns" has named. */
int enter_netns(const char *name, struct error *error)
{
	char path[sizeof(NETNS_FOLDER) + NAME_MAX];
	int fd = -1, err = 0;

	errno = ENOENT;
	if (*name && *name != '.' && !strchr(name, '/') &&
	    strlen(name) <= NAME_MAX) {
		snprintf(path, sizeof(path), NETNS_FOLDER "%s", name);
		fd = open(path, O_RDONLY | O_CLOEXEC);
	}
	if (fd < 0 && errno == ENOENT)
		return fail(error,
			    "there is no network namespace '%.80s'; 'ip netns' lists them",
			    name);
	if (fd < 0 || setns(fd, CLONE_NEWNET))
		err = fail(error, "cannot enter the network namespace '%s': %m",
			   name);
	if (fd >= 0)
		close(fd);
	return err;
}

/* Commands check their input first, so that its faults show without a module. */
int connect_module(struct invocation *call, struct error *error)
{
	if (call->nl.socket || !netlink_open(&call->nl, error))
		return 0;
	call->nl.socket = NULL;
	return -1;
}

/* A new table may be a mistyped name. */
void report_creation(struct invocation *call)
{
	if (call->nl.has_created)
		fprintf(stderr, "stridefib: created table '%s'\n", call->table);
	call->nl.has_created = false;
}

void options_free(struct invocation *call)
{
	if (call->nl.socket)
		netlink_close(&call->nl);
	free((u8 *)call->plan.stride);
	free(call->read.via);
}
