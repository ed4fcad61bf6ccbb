/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_LOAD_FAMILY_H
#define _STRIDEFIB_LOAD_FAMILY_H

#include "client.h"

int client_load_family(struct netlink *nl, const char *name, struct table *table,
		       const struct plan *plans, struct error *error);

#endif
