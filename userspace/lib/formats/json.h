/* SPDX-License-Identifier: GPL-2.0 */
/* The readers of a route in JSON. */
#ifndef _STRIDEFIB_JSON_H
#define _STRIDEFIB_JSON_H

#include "common/daemon.h"
#include "json_tree.h"

/* json_ip.c */
int json_take_route(struct reader *reader, struct json *object, u32 line,
		    struct error *error);
int json_pass_over(const char *key, const struct json *value, struct error *error);

/* json_frr.c */
int json_take_frr_route(struct daemon_route *route, const struct json *object,
			u32 line, struct error *error);

#endif
