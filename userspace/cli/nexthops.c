// SPDX-License-Identifier: GPL-2.0

#include "optimize.h"
#include "options.h"
#include "status_path.h"

static void print_nexthop(struct json *nexthop)
{
	struct json *flag;

	if (json_get(nexthop, "table"))
		printf("[%s] ", json_text(nexthop, "table"));
	fputs("nexthop", stdout);
	status_print_path(nexthop);
	json_for_each(flag, json_get(nexthop, "flags"))
		printf(" %s", json_scalar(flag));
	printf(" routes %s packets %s bytes %s\n", json_text(nexthop, "routes"),
	       json_text(nexthop, "packets"), json_text(nexthop, "bytes"));
}

int cmd_nexthops(struct invocation *call, struct error *error)
{
	struct json *nexthops = json_new_array(), *each;
	struct json_list list = { stdout };
	int err = connect_module(call, error) ?:
			  status_list_nexthops(call, nexthops, error);

	if (!err) {
		json_for_each(each, nexthops) {
			if (wants_json(call))
				json_list_print(&list, each);
			else
				print_nexthop(each);
		}
		if (wants_json(call))
			json_list_end(&list);
	}
	json_free(nexthops);
	return err;
}
