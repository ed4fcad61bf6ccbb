// SPDX-License-Identifier: GPL-2.0

#include "daemon.h"

/* Ends the route before. A NULL @prefix is that one's. @from is for source prefixes. */
int daemon_route_begin(struct daemon_route *route, const char *prefix,
		       const char *from, u32 line, struct error *error)
{
	if (daemon_route_end(route, error))
		return -1;
	if (prefix)
		snprintf(route->prefix, sizeof(route->prefix), "%.60s%s%.60s",
			 prefix, from ? " from " : "", from ?: "");
	route->line = line;
	route->is_selected = false;
	route->type = NULL;
	route->length = 0;
	*route->paths = '\0';
	*route->mtu = '\0';
	return 0;
}

int daemon_route_add(struct daemon_route *route, const struct daemon_path *path,
		     struct error *error)
{
	char text[256];
	size_t size = snprintf(text, sizeof(text),
			       "nexthop%s%.60s%s%.60s weight %.12s%s%s%s ",
			       path->gateway ? " via " : "", path->gateway ?: "",
			       path->device ? " dev " : "", path->device ?: "",
			       path->weight ?: "1", path->onlink ? " onlink" : "",
			       path->dead ? " dead" : "",
			       path->encapsulates ? " encap" : "");

	/* Two recursive gateways may lead to one, which the kernel gets once. */
	if (strstr(route->paths, text))
		return 0;
	if (route->length + size >= sizeof(route->paths))
		return fail(error, "a route has at most %d paths",
			    STRIDEFIB_PATHS_MAX);
	memcpy(route->paths + route->length, text, size + 1);
	route->length += size;
	return 0;
}

/* BIRD has a table for each family. */
static int check_table(struct daemon_route *route, struct error *error)
{
	char *known = route->table_of[!!strchr(route->prefix, ':')];

	if (!*known)
		memcpy(known, route->table, sizeof(route->table));
	if (!*route->table || !strcmp(known, route->table))
		return 0;
	return reader_refuse_table(route->table, known, error);
}

static int offer(struct daemon_route *route, u32 line, struct error *error)
{
	char text[sizeof(route->prefix) + sizeof(route->paths) + 64];
	struct line words;

	if (!route->type && !route->length)
		return fail(error,
			    "the route has no next hop; is the listing cut off?");
	snprintf(text, sizeof(text), "%s %s%s%s %s", route->type ?: "",
		 route->prefix, *route->mtu && !route->type ? " mtu " : "",
		 route->type ? "" : route->mtu, route->type ? "" : route->paths);
	return check_table(route, error)		   ?:
		       textfile_split(text, &words, error) ?:
		       reader_list_words(route->reader, words.word, words.count,
					 line, error);
}

int daemon_route_end(struct daemon_route *route, struct error *error)
{
	struct table *table = route->reader->table;
	u32 line = route->line;

	route->line = 0;
	if (line && !route->is_selected)
		table_note(table, NOTE_NOT_SELECTED, line);
	else if (line && offer(route, line, error))
		return fail_at(error, table->name, line);
	return 0;
}

/* A colon after @name is left out. */
int daemon_begin_table(struct daemon_route *route, const char *name,
		       struct error *error)
{
	if (daemon_route_end(route, error))
		return -1;
	snprintf(route->table, sizeof(route->table), "%.*s",
		 (int)strcspn(name, ":"), name);
	*route->prefix = '\0';
	return 0;
}
