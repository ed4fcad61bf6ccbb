// SPDX-License-Identifier: GPL-2.0

#include "optimize.h"
#include "options.h"

#define DAEMON_OPTIONS (OPTION_PORT | OPTION_STALE_TIME)

int cmd_feed(struct invocation *call, struct error *error)
{
	const char *from = call->words ? *call->word : "::1";
	struct feed_options *options = &call->feed;

	options->table = call->table;
	if (!strcmp(from, "-")) {
		if (call->given & DAEMON_OPTIONS)
			return fail(error,
				    "'feed -' takes no --port or --stale-time");
		return connect_module(call, error) ?:
			       feed_stream(&call->nl, options, error);
	}
	options->port = options->port ?: FEED_PORT;
	options->metric = options->metric ?: FEED_METRIC;
	options->stale_seconds = options->stale_seconds ?: FEED_STALE_SECONDS;
	return address_parse(&options->daemon, from, error) ?:
		       feed_run(options, error);
}
