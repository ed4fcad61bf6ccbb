// SPDX-License-Identifier: GPL-2.0
/*
 * A route in the words of ip-route(8). The text formats spell their routes so, and
 * one parser then checks them all.
 */

#include "reader.h"

static int check_table(struct reader *reader, const char *table,
		       struct error *error)
{
	char *known = reader->kernel_table;

	table = table ?: reader->listed_table;
	if (!*table || word_is_among(table, "main 254"))
		table = "main";
	if (!*known)
		snprintf(known, sizeof(reader->kernel_table), "%s", table);
	if (!strncmp(known, table, sizeof(reader->kernel_table) - 1))
		return 0;
	return reader_refuse_table(table, known, error);
}

static int check_nexthop(const struct reader *reader, const struct offer *offer,
			 struct error *error)
{
	const struct nexthop *nh = &offer->route.nh;
	bool is_bare = nexthop_is_blank(nh) && !nh->onlink;

	if (offer->verb == VERB_DELETE ||
	    (is_bare && needs_no_nexthop(reader->options)) ||
	    !nexthop_check(nh, error))
		return 0;
	return is_bare ? fail(error, "%s" VIA_HINT, error->text) : -1;
}

/* To ip(8) such a 'default' is IPv4, but 'ip -6 route' may list IPv6's so too. */
static int check_family(struct reader *reader, const struct offer *offer,
			bool lacks_family, struct error *error)
{
	u32 line = offer->route.dst.family == AF_INET6 ? reader->bare_default : 0;

	reader->bare_default = lacks_family && offer->verb == VERB_LIST ?
				       offer->tag :
				       0;
	if (reader->bare_default && reader->last.dst.family == AF_INET6)
		line = offer->tag;
	if (!line)
		return 0;
	fail(error,
	     "this 'default' stands beside IPv6 routes, and may be of either family; write 0.0.0.0/0 or ::/0, or give -4 or -6");
	return fail_at(error, reader->table->name, line);
}

/* @offer has its verb and its line. @family is that of 'default', or AF_UNSPEC. */
int reader_offer_words(struct reader *reader, struct offer *offer, char **word,
		       int count, int family, struct error *error)
{
	struct nexthop *nh = &offer->route.nh;
	struct route_extras extras;
	int err = 0;

	if (route_parse(&offer->route, word, count, family, &extras, error))
		return -1;
	nh->origin = reader->origin;
	offer->ranked = nh->metric;
	offer->rank = metric_of(nh, offer->route.dst.family);
	if (offer->verb != VERB_DELETE &&
	    has_default_metric(nh, offer->route.dst.family))
		nh->metric = 0;
	if (extras.expires && !extras.is_local && !extras.is_cached)
		table_note(reader->table, NOTE_EXPIRES, offer->tag);

	if (extras.is_local)
		table_note(reader->table, NOTE_LOCAL, offer->tag);
	else if (extras.is_cached)
		table_note(reader->table, NOTE_CACHED, offer->tag);
	else if (check_table(reader, extras.table, error) ||
		 check_nexthop(reader, offer, error) ||
		 check_family(reader, offer, extras.lacks_family, error))
		err = -1;
	else
		err = reader_offer(reader, offer, error);
	route_free(&offer->route);
	return err;
}
