/* SPDX-License-Identifier: GPL-2.0 */
/* What "save" writes around a table's routes. To other readers it is comments. */
#ifndef _STRIDEFIB_SAVED_H
#define _STRIDEFIB_SAVED_H

#include "routes/table.h"

enum saved_mode {
	SAVED_DETACHED,
	SAVED_ROUTES,
	SAVED_XDP,
	SAVED_XDP_BYPASS,
	SAVED_SHADOW,
};

struct saved_device {
	char name[IF_NAMESIZE];
	enum saved_mode mode;
	enum stridefib_match match; /* in a block list */
	u32 ifindex; /* once "restore" has looked it up */
};

/* One allocation. If it @follows, @kernel_table is which, or 0 for all. */
struct saved {
	char name[STRIDEFIB_TABLE_NAME_MAX + 1];
	bool follows, has_own_routes;
	bool is_block_list; /* once "restore" has loaded it */
	u32 version, kernel_table;
	enum saved_mode all_devices;
	enum stridefib_match all_match;
	size_t devices;
	struct saved_device device[];
};

int saved_init(struct table *table, struct error *error);
int saved_add_device(struct table *table, const struct saved_device *device,
		     struct error *error);
bool saved_has_shadow(const struct saved *saved);
bool saved_is_block_list(const struct table *table);
void saved_print(FILE *out, const struct table *table);

/* These take the words of a directive, after its mark. */
bool saved_begins(char *const *word, int count);
int saved_begin(struct table *table, const char *version, struct error *error);
int saved_take(struct table *table, char *const *word, int count, bool *ended,
	       struct error *error);

#endif
