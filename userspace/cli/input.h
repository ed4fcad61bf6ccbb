/* SPDX-License-Identifier: GPL-2.0 */
/* The FILE of a command, and the engines for it. */
#ifndef _STRIDEFIB_INPUT_H
#define _STRIDEFIB_INPUT_H

#include "cli.h"

/* @request: the command line's engine for each part, or else the file's. */
struct input {
	struct table table;
	struct plan_request request[TABLE_PARTS];
};

typedef int (*planner_fn)(struct plan *plan, struct trie *trie,
			  const struct plan_request *request,
			  struct error *error);

int input_read(struct invocation *call, const char *path, struct input *input,
	       struct error *error);
/* With the input read, run @use, and free it. */
int input_run(struct invocation *call, const char *path,
	      int (*use)(struct invocation *call, struct input *input,
			 struct error *error),
	      struct error *error);
int input_check_not_empty(const struct input *input, struct error *error);
int input_plan(struct input *input, planner_fn planner, struct plan *plans,
	       struct error *error);
void input_warn(const struct table *table);

/* load.c */
int load_input(struct invocation *call, struct input *input, struct error *error);

#endif
