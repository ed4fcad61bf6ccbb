// SPDX-License-Identifier: GPL-2.0
/* What the user must hear of a file that was read. */

#include "table.h"

static const struct {
	const char *text, *noun;
} notes[TABLE_NOTES] = {
	[NOTE_DUPLICATE] = { "the prefix has an earlier route of this metric, which stands",
			     "line" },
	[NOTE_DEAD] = { "a dead route gives way to a live one for its prefix",
			"route" },
	[NOTE_METRICS] = { "a prefix keeps only the routes of its 32 lowest metrics",
			   "route" },
	[NOTE_EXPIRES] = { "a route with a lifetime is taken as one that does not expire",
			   "route" },
	[NOTE_NOT_SELECTED] = { "a route that the daemon has not selected is passed over",
				"route" },
	[NOTE_NOT_IN_USE] = { "a route that is marked as not in use is passed over",
			      "route" },
	[NOTE_CACHED] = { "an entry of the route cache is passed over", "line" },
	[NOTE_TITLE] = { "this is taken for a title, though it has an address in it",
			 "line" },
	[NOTE_STRAY_LINE] = { "what a command printed in place of routes is passed over",
			      "command" },
	[NOTE_LOCAL] = { "local, broadcast and multicast routes are left to the kernel",
			 "route" },
	[NOTE_NO_ROUTE] = { "a command that is not about a route is passed over",
			    "line" },
	[NOTE_NOT_THERE] = { "the file has no such route to delete", "line" },
	[NOTE_NO_NEXTHOP] = { "a route with no usable next hop is passed over, unless --via gives it one",
			      "route" },
	[NOTE_NOT_UNICAST] = { "what is not IPv4 or IPv6 unicast is passed over",
			       "record" },
	[NOTE_SENT] = { "a message that the collector sent is passed over",
			"record" },
	[NOTE_ADD_PATH] = { "the prefixes have add-path identifiers, though the record is not marked so",
			    "record" },
	[NOTE_BAD_RECORD] = { "a damaged record is passed over", "record" },
	[NOTE_CUT_OFF] = { "the file is, or may be, cut off here; what came before is taken" },
};

void table_note(struct table *table, enum table_note note, u64 place)
{
	if (!table->note[note].count++ || place < table->note[note].first)
		table->note[note].first = place;
}

/* Returns false, and leaves @warning alone, if there is nothing to say. */
bool table_explain(const struct table *table, enum table_note note,
		   struct error *warning)
{
	unsigned long long count = table->note[note].count;

	if (!count)
		return false;
	fail(warning, "warning: %s", notes[note].text);
	if (notes[note].noun)
		fail(warning, "%s (%llu such %s%s)", warning->text, count,
		     notes[note].noun, count == 1 ? "" : "s");
	if (table->is_binary)
		fail_at_byte(warning, table->name, table->note[note].first);
	else
		fail_at(warning, table->name, table->note[note].first);
	return true;
}
