/* SPDX-License-Identifier: GPL-2.0 */
/* What a terminal, a mail or a wiki puts around routes. */
#ifndef _STRIDEFIB_PASTE_H
#define _STRIDEFIB_PASTE_H

#include "types.h"

char *paste_clean(char *line);
char *paste_skip_list_mark(char *line);
const char *paste_skip_prompt(const char *line);
bool paste_is_rule(const char *line);
bool paste_is_fence(const char *line);

#endif
