// SPDX-License-Identifier: GPL-2.0
/* What is left to the kernel for one reason, by a table that follows or is in shadow. */

#include "status_left.h"

struct json *status_reason(enum stridefib_reason reason)
{
	struct json *object = json_new_object();

	json_put_text(object, "reason", reason_name(reason));
	json_put_text(object, "text", reason_text(reason));
	return object;
}

struct json *status_read_left(const struct nlattr *nest)
{
	const struct nlattr *attrs[STRIDEFIB_A_LEFT_MAX + 1];
	struct json *left;

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_LEFT_MAX);
	left = status_reason(netlink_number(attrs[STRIDEFIB_A_LEFT_REASON]));
	if (attrs[STRIDEFIB_A_LEFT_ROUTES])
		json_put_number(left, "routes",
				netlink_number(attrs[STRIDEFIB_A_LEFT_ROUTES]));
	if (attrs[STRIDEFIB_A_LEFT_PACKETS])
		json_put_number(left, "packets",
				netlink_number(attrs[STRIDEFIB_A_LEFT_PACKETS]));
	return left;
}
