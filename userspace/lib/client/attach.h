/* SPDX-License-Identifier: GPL-2.0 */
/* Where a table is attached, and in which mode. */
#ifndef _STRIDEFIB_LIB_ATTACH_H
#define _STRIDEFIB_LIB_ATTACH_H

#include <net/if.h>
#include <uapi/linux/stridefib.h>

#include "netlink.h"

/* As many as fit in a request, with the table's name and a flag. */
#define MAX_DEVICES (NETLINK_REQUEST_SIZE / 8 - 16)
/* In place of an ifindex: every device that has no table of its own. */
#define ALL_DEVICES U32_MAX

/*
 * Some that exist, and perhaps one that is @missing. With none, all; or if @spares_named,
 * all but those that the table has by name. A block list may be given a @match.
 */
struct devices {
	u32 count, ifindex[MAX_DEVICES];
	bool spares_named;
	enum stridefib_match match;
	char missing[IF_NAMESIZE];
};

struct table_names {
	bool only_attached;
	size_t count;
	char (*name)[STRIDEFIB_TABLE_NAME_MAX + 1];
};

/* To a device, to ALL_DEVICES, or to a name that is @missing, unless that is NULL. */
struct attachment {
	u32 ifindex;
	const char *missing;
	bool shadow;
	enum stridefib_match match;
};

typedef int (*client_attachment_fn)(const struct attachment *attachment,
				    void *data, struct error *error);

int client_attach(struct netlink *nl, const char *table,
		  const struct devices *devices, bool shadow,
		  struct error *error);
int client_detach(struct netlink *nl, const char *table,
		  const struct devices *devices, struct error *error);
int client_each_attachment(const struct nlmsghdr *table, client_attachment_fn each,
			   void *data, struct error *error);
int client_find_shared(struct netlink *nl, const char *table,
		       struct devices *shared, struct error *error);
int client_list_tables(struct netlink *nl, struct table_names *names,
		       struct error *error);

static inline bool devices_have(const struct devices *devices, u32 ifindex)
{
	u32 i;

	for (i = 0; i < devices->count; i++)
		if (devices->ifindex[i] == ifindex)
			return true;
	return false;
}

#endif
