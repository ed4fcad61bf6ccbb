/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_BGPDUMP_H
#define _STRIDEFIB_BGPDUMP_H

#include "peers.h"

bool is_bgpdump_line(const char *text);
int bgpdump_take(struct peers *peers, char *text, u32 line, struct error *error);

#endif
