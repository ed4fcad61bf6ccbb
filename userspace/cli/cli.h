/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_CLI_H
#define _STRIDEFIB_CLI_H

#include "client/client.h"
#include "feed/feed.h"

#define DEFAULT_TABLE "default"
/* A listing that a change interrupts is begun again, this often. */
#define DUMP_TRIES 10

/* Options, as bits, so that a command can say which it takes. */
enum option_bit {
	OPTION_TABLE = 1 << 0,
	OPTION_FILE = 1 << 1,
	OPTION_ENGINE = 1 << 2,
	OPTION_LEVELS = 1 << 3,
	OPTION_STRIDES = 1 << 4,
	OPTION_FAMILY = 1 << 5,
	OPTION_ALL = 1 << 6,
	OPTION_JSON = 1 << 7,
	OPTION_HELP = 1 << 8,
	OPTION_XDP = 1 << 9,
	OPTION_MAX_MEMORY = 1 << 10,
	OPTION_OUTPUT = 1 << 11,
	OPTION_PEER = 1 << 12,
	OPTION_VIA = 1 << 13,
	OPTION_PARTIAL = 1 << 14,
	OPTION_PROMETHEUS = 1 << 15,
	OPTION_VERSION = 1 << 16,
	OPTION_SHADOW = 1 << 17,
	OPTION_SKIP_BAD = 1 << 18,
	OPTION_MIN_ROUTES = 1 << 19,
	OPTION_FORCE = 1 << 20,
	OPTION_BYPASS_FIREWALL = 1 << 21,
	OPTION_ALLOW = 1 << 22,
	OPTION_MATCH = 1 << 23,
	OPTION_DRY_RUN = 1 << 24,
	OPTION_NETNS = 1 << 25,
	OPTION_PORT = 1 << 26,
	OPTION_METRIC = 1 << 27,
	OPTION_STALE_TIME = 1 << 28,
	OPTION_COLUMNS = 1 << 29,
	OPTIONS_PLAN = OPTION_ENGINE | OPTION_LEVELS | OPTION_STRIDES,
	OPTIONS_FILE_PLAN = OPTIONS_PLAN | OPTION_MAX_MEMORY,
	OPTIONS_READ = OPTION_FAMILY | OPTION_PEER | OPTION_VIA |
		       OPTION_COLUMNS | OPTION_PARTIAL | OPTION_SKIP_BAD,
};

/**
 * struct invocation - a parsed command line
 * @given: the options on it
 * @table: --table
 * @file: --file
 * @output: -o
 * @allow: --allow
 * @netns: -n
 * @match: --match, or 0
 * @family: -4 or -6, or AF_UNSPEC
 * @plan: --engine, --levels and --strides
 * @max_memory: --max-memory, or 0
 * @min_routes: --min-routes, or 0
 * @read: --peer, --via, --columns, --partial and --skip-bad
 * @feed: --port, --metric and --stale-time, or 0
 * @under: the PREFIX of "draw"
 * @can_follow: the command takes a saved table that follows
 * @word: what is not an option; once a command runs, what follows its name
 * @words: how many
 * @nl: the conversation with the module, once connect_module() has begun it
 */
struct invocation {
	unsigned int given;
	const char *table, *file, *output, *allow, *netns;
	enum stridefib_match match;
	int family;
	struct plan_request plan;
	u64 max_memory, min_routes;
	struct read_options read;
	struct feed_options feed;
	struct address under;
	bool can_follow;
	char **word;
	int words;
	struct netlink nl;
};

static inline bool wants_json(const struct invocation *call)
{
	return call->given & OPTION_JSON;
}

#endif
