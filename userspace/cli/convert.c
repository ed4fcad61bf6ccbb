// SPDX-License-Identifier: GPL-2.0

#include "cli.h"
#include "output.h"
#include "walk.h"

int cmd_convert(struct invocation *call, struct error *error)
{
	struct listing listing = { wants_json(call), { stdout } };
	const struct table_part *part;
	struct table table;
	struct walk walk;

	if (table_read(&table, call->word[0], call->family, error))
		return -1;
	warn_of_duplicates(&table);
	table_for_each_part(part, &table) {
		walk_for_each_route(&walk, &part->trie.record) {
			struct route route = { { part->family, walk.at },
					       part->hop[walk.hop]->hop };

			list_route(&route, &listing, error);
		}
	}
	if (listing.json)
		json_list_end(&listing.list);
	table_free(&table);
	return 0;
}
