/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_CLI_OPTIONS_H
#define _STRIDEFIB_CLI_OPTIONS_H

#include "cli.h"

int options_parse(struct invocation *call, int argc, char **argv,
		  struct error *error);
int options_check(const struct invocation *call, unsigned int allowed,
		  const char *command, struct error *error);
int options_settle_engine(struct invocation *call, struct error *error);
void options_free(struct invocation *call);
int enter_netns(const char *name, struct error *error);
void report_creation(struct invocation *call);
int connect_module(struct invocation *call, struct error *error);

#endif
