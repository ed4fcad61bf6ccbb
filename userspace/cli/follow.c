// SPDX-License-Identifier: GPL-2.0

#include <linux/rtnetlink.h>

#include "follow.h"
#include "kernel_table.h"
#include "optimize.h"
#include "options.h"
#include "status.h"

static int warn_of_status(struct invocation *call, struct error *error)
{
	struct json *status, *family;

	if (status_get(call, &status, error))
		return -1;
	if (json_flag(json_get(status, "follow"), "unused"))
		fputs("stridefib: warning: " UNUSED_WARNING "\n", stderr);
	json_for_each(family, json_get(status, "families"))
		if (json_get(family, "missing"))
			fprintf(stderr,
				"stridefib: warning: the %s routes do not fit in memory, so the kernel routes their packets\n",
				family_title(strcmp(json_text(family, "family"),
						    family_key(AF_INET)) ?
						     AF_INET6 :
						     AF_INET));
	json_free(status);
	return 0;
}

/* A table begins to follow with the one engine that needs no plan. */
static int choose_engine(struct invocation *call, struct error *error)
{
	int refusal;

	if (!plan_needs_routes(&call->plan) || !optimize_table(call, error))
		return 0;
	refusal = error->refusal;
	fail(error, "the table follows, but with the default engine: %s",
	     error->text);
	error->refusal = refusal;
	return -1;
}

/* A @kernel_table of 0 is all of them. */
int follow_table(struct invocation *call, u32 kernel_table, struct error *error)
{
	struct nlmsghdr *request;

	if (connect_module(call, error))
		return -1;
	request = netlink_begin(&call->nl, STRIDEFIB_CMD_FOLLOW, call->table);
	if (kernel_table)
		mnl_attr_put_u32(request, STRIDEFIB_A_KERNEL_TABLE, kernel_table);
	else
		mnl_attr_put(request, STRIDEFIB_A_ALL_TABLES, 0, "");
	return netlink_send(&call->nl, NULL, NULL, error) ?:
		       warn_of_status(call, error);
}

int cmd_follow(struct invocation *call, struct error *error)
{
	u32 kernel_table = RT_TABLE_MAIN;

	if (call->words && !strcmp(call->word[0], "all"))
		kernel_table = 0;
	else if (call->words &&
		 kernel_table_parse(&kernel_table, call->word[0], error))
		return -1;
	return follow_table(call, kernel_table, error) ?:
		       choose_engine(call, error);
}
