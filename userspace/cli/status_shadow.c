// SPDX-License-Identifier: GPL-2.0
/* What shadow mode has found, as the "shadow" of a table's JSON object. */

#include "status_left.h"
#include "status_path.h"
#include "status_shadow.h"

/* The keys in which the answers differ. If the verdict does, the rest is moot. */
static void put_differing_keys(struct json *difference)
{
	static const char *const keys[] = { "verdict", "gateway", "dev", "mtu" };
	struct json *differing = json_put_array(difference, "differs_in");
	struct json *table = json_get(difference, "table");
	struct json *kernel = json_get(difference, "kernel");
	size_t i;

	for (i = 0; i < ARRAY_SIZE(keys); i++) {
		if (!strcmp(json_text(table, keys[i]) ?: "",
			    json_text(kernel, keys[i]) ?: ""))
			continue;
		json_append(differing, json_new_text(keys[i]));
		if (!strcmp(keys[i], "verdict"))
			break;
	}
}

static struct json *read_difference(const struct nlattr *nest)
{
	const struct nlattr *attrs[STRIDEFIB_A_DIFFERENCE_MAX + 1];
	struct json *difference = json_new_object();

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_DIFFERENCE_MAX);
	json_put_number(difference, "age",
			netlink_number(attrs[STRIDEFIB_A_DIFFERENCE_AGE]));
	json_put(difference, "iif",
		 status_read_device(attrs[STRIDEFIB_A_DIFFERENCE_IFINDEX]));
	status_put_address(difference, "src", attrs[STRIDEFIB_A_DIFFERENCE_SRC]);
	status_put_address(difference, "dst", attrs[STRIDEFIB_A_DIFFERENCE_DST]);
	json_put(difference, "table",
		 status_read_answer(attrs[STRIDEFIB_A_DIFFERENCE_TABLE]));
	json_put(difference, "kernel",
		 status_read_answer(attrs[STRIDEFIB_A_DIFFERENCE_KERNEL]));
	put_differing_keys(difference);
	return difference;
}

/* Of no packets there is no share. */
static void put_share(struct json *shadow)
{
	u64 compared = json_number(shadow, "compared"), packets = compared;
	struct json *left;
	char share[32];

	json_for_each(left, json_get(shadow, "left"))
		packets += json_number(left, "packets");
	json_put_number(shadow, "packets", packets);
	if (!packets)
		return;
	snprintf(share, sizeof(share), "%.17g", (double)compared / packets);
	json_put_digits(shadow, "share", share);
}

struct json *status_read_shadow(const struct nlattr *nest)
{
	const struct nlattr *attrs[STRIDEFIB_A_SHADOW_MAX + 1], *attr;
	struct json *shadow = json_new_object();
	struct json *left, *differences;

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_SHADOW_MAX);
	json_put_flag(shadow, "all_devices", false);
	json_put_array(shadow, "devices");
	json_put_number(shadow, "compared",
			netlink_number(attrs[STRIDEFIB_A_SHADOW_COMPARED]));
	json_put_number(shadow, "differed",
			netlink_number(attrs[STRIDEFIB_A_SHADOW_DIFFERED]));
	left = json_put_array(shadow, "left");
	differences = json_put_array(shadow, "differences");

	mnl_attr_for_each_nested(attr, nest) {
		switch (mnl_attr_get_type(attr)) {
		case STRIDEFIB_A_SHADOW_LEFT:
			json_append(left, status_read_left(attr));
			break;
		case STRIDEFIB_A_SHADOW_DIFFERENCE:
			json_append(differences, read_difference(attr));
			break;
		}
	}
	put_share(shadow);
	return shadow;
}
