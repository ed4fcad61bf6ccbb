// SPDX-License-Identifier: GPL-2.0
/* "feed -": the commands of "ip -batch" or the lines of "ip monitor route", each as it comes. */

#include <stdlib.h>

#include "feed.h"
#include "formats/formats.h"

/**
 * struct stream - the state of reading standard input
 * @nl: the conversation
 * @options: the user's
 * @file: the input
 * @line: its last line
 * @event: the last that was monitored, with the lines of its paths; or empty
 * @event_line: where that began
 * @is_pending: it has grown since it was made
 * @failures: lines that could not be made
 */
struct stream {
	struct netlink *nl;
	const struct feed_options *options;
	struct textfile file;
	struct line line;
	char event[TEXTFILE_LINE_MAX];
	unsigned long event_line, failures;
	bool is_pending;
};

/* A route that is to lose the path of @gone. */
struct remainder {
	const struct nexthop *gone;
	struct route route;
	struct nexthop path[STRIDEFIB_PATHS_MAX];
};

static int note_remainder(const struct route *route, void *data,
			  struct error *error)
{
	struct remainder *rest = data;
	const struct nexthop *path;

	if (metric_of(&route->nh, AF_INET6) != metric_of(rest->gone, AF_INET6))
		return 0;
	rest->route.nh = (struct nexthop){ .metric = route->nh.metric,
					   .mtu = route->nh.mtu,
					   .mtu_locked = route->nh.mtu_locked,
					   .unchecked = true,
					   .path = rest->path };
	nexthop_for_each_path(path, &route->nh)
		if (address_compare(&path->gateway, &rest->gone->gateway) ||
		    (*rest->gone->device &&
		     strcmp(path->device, rest->gone->device)))
			rest->path[rest->route.nh.paths++] = *path;
	if (rest->route.nh.paths == route->nh.paths)
		rest->route.nh.paths = 0;
	return 0;
}

/* IPv6 deletes the paths of a route one by one. If @route is none of those, @error stays. */
static int delete_path(struct stream *stream, const struct route *route,
		       struct error *error)
{
	struct remainder rest = { &route->nh, { route->dst } };
	const char *table = stream->options->table;
	struct error ignored;

	client_put_route(netlink_begin(stream->nl, STRIDEFIB_CMD_ROUTE_GET, table),
			 STRIDEFIB_ROUTE_OP_ADD, &route->dst,
			 &(struct nexthop){}, 0);
	if (client_read_routes(stream->nl, note_remainder, &rest, &ignored) ||
	    !rest.route.nh.paths)
		return -1;
	return client_change(stream->nl, table, STRIDEFIB_ROUTE_OP_REPLACE,
			     &rest.route, error);
}

static int change(struct stream *stream, enum stridefib_route_op op,
		  struct route *route, struct error *error)
{
	if (has_default_metric(&route->nh, route->dst.family) &&
	    stream->options->metric)
		route->nh.metric = stream->options->metric;
	if (op != STRIDEFIB_ROUTE_OP_DEL && nexthop_check(&route->nh, error))
		return -1;
	if (!client_change(stream->nl, stream->options->table, op, route, error))
		return 0;
	return op == STRIDEFIB_ROUTE_OP_DEL && error->refusal == ESRCH &&
			       route->dst.family == AF_INET6 ?
		       delete_path(stream, route, error) :
		       -1;
}

static int make_command(struct stream *stream, struct error *error)
{
	char **word = stream->line.word, **end = word + stream->line.count;
	enum stridefib_route_op op = STRIDEFIB_ROUTE_OP_ADD;
	int family = AF_UNSPEC, err;
	struct route route;
	enum verb verb;

	err = iproute_parse_verb(&word, end, &verb, &family, error);
	if (err > IPROUTE_CHANGE)
		return fail(error,
			    "only commands that add, replace or delete a route are made");
	if (err || route_parse(&route, word, end - word, family, NULL, error))
		return -1;
	if (verb == VERB_REPLACE || verb == VERB_DELETE)
		op = verb == VERB_REPLACE ? STRIDEFIB_ROUTE_OP_REPLACE :
					    STRIDEFIB_ROUTE_OP_DEL;
	err = change(stream, op, &route, error);
	route_free(&route);
	return err;
}

/* With @may_wait, a route that has no path yet stays pending. Only main's routes count. */
static int make_event(struct stream *stream, bool may_wait, struct error *error)
{
	char text[sizeof(stream->event)];
	struct route_extras extras;
	static struct line line;
	struct route route;
	bool is_deleted;
	int err = 0;

	stream->is_pending = false;
	snprintf(text, sizeof(text), "%s", stream->event);
	if (textfile_split(text, &line, error) < 0)
		return -1;
	is_deleted = !strcmp(*line.word, "Deleted");
	if (route_parse(&route, line.word + is_deleted, line.count - is_deleted,
			AF_UNSPEC, &extras, error))
		return -1;
	route.nh.unchecked = true;
	if (extras.is_local || extras.is_cached ||
	    (extras.table && !word_is_among(extras.table, "main 254")))
		err = 0;
	else if (may_wait && nexthop_is_blank(&route.nh))
		stream->is_pending = true;
	else
		err = change(stream,
			     is_deleted ? STRIDEFIB_ROUTE_OP_DEL :
					  STRIDEFIB_ROUTE_OP_REPLACE,
			     &route, error);
	route_free(&route);
	return err;
}

/* A bad line does not end the stream, but a module that can take nothing more does. */
static int go_on(struct stream *stream, unsigned long line, struct error *error)
{
	int refusal = error->refusal;

	if (refusal == EPERM || refusal == EPROTOTYPE ||
	    (refusal == ENOENT && !error->no_table))
		return -1;
	fail_at(error, stream->file.source->name, line);
	fprintf(stderr, "%s\n", error->text);
	stream->failures++;
	return 0;
}

static int make_pending(struct stream *stream, bool may_wait, struct error *error)
{
	if (stream->is_pending && make_event(stream, may_wait, error))
		return go_on(stream, stream->event_line, error);
	return 0;
}

/* Without what -tshort and "label" put in front. */
static int extend_event(struct stream *stream, struct error *error)
{
	size_t size = strlen(stream->event);
	int i;

	for (i = 0; i < stream->line.count; i++) {
		const char *word = stream->line.word[i];

		if (!size && *word == '[' && strrchr(word, ']'))
			word = strrchr(word, ']') + 1;
		if (size + strlen(word) + 2 > sizeof(stream->event)) {
			stream->is_pending = false;
			return fail(error, "the route is too long");
		}
		if (*word)
			size += sprintf(stream->event + size, "%s ", word);
	}
	stream->is_pending = size;
	return 0;
}

static int take_line(struct stream *stream, struct error *error)
{
	const struct line *line = &stream->line;
	bool is_command = iproute_is_command(line->word, line->count);

	if (is_command || strcmp(*line->word, "nexthop")) {
		if (make_pending(stream, false, error))
			return -1;
		*stream->event = '\0';
		stream->event_line = line->number;
	}
	if (strcmp(*line->word, "Timestamp:") &&
	    (is_command ? make_command(stream, error) :
			  extend_event(stream, error)) &&
	    go_on(stream, line->number, error))
		return -1;
	return textfile_is_drained(&stream->file) ?
		       make_pending(stream, true, error) :
		       0;
}

/* Until the input ends. Fails then if any line did. */
int feed_stream(struct netlink *nl, const struct feed_options *options,
		struct error *error)
{
	struct source *source = source_open("-", error);
	static struct stream stream;
	int found;

	if (!source)
		return -1;
	stream.nl = nl;
	stream.options = options;
	textfile_init(&stream.file, source);
	do
		found = textfile_words(&stream.file, &stream.line, error);
	while (found > 0 && !take_line(&stream, error));
	found = found ? -1 : make_pending(&stream, false, error);
	source_close(source);
	if (found || !stream.failures)
		return found;
	return fail(error, "%lu of the lines could not be made", stream.failures);
}
