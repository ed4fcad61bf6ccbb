/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_CLI_OPTIMIZE_H
#define _STRIDEFIB_CLI_OPTIMIZE_H

#include "cli.h"

int optimize_table(struct invocation *call, struct error *error);

int cmd_plan(struct invocation *call, struct error *error);
int cmd_convert(struct invocation *call, struct error *error);
int cmd_compile(struct invocation *call, struct error *error);
int cmd_draw(struct invocation *call, struct error *error);
int cmd_batch(struct invocation *call, struct error *error);
int cmd_save(struct invocation *call, struct error *error);
int cmd_restore(struct invocation *call, struct error *error);
int cmd_monitor(struct invocation *call, struct error *error);
int cmd_lookup(struct invocation *call, struct error *error);
int cmd_load(struct invocation *call, struct error *error);
int cmd_follow(struct invocation *call, struct error *error);
int cmd_feed(struct invocation *call, struct error *error);
int cmd_optimize(struct invocation *call, struct error *error);
int cmd_route(struct invocation *call, struct error *error);
int cmd_attach(struct invocation *call, struct error *error);
int cmd_detach(struct invocation *call, struct error *error);
int cmd_show(struct invocation *call, struct error *error);
int cmd_nexthops(struct invocation *call, struct error *error);
int cmd_flush(struct invocation *call, struct error *error);
int cmd_destroy(struct invocation *call, struct error *error);

#endif
