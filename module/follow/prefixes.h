/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FOLLOW_PREFIXES_H
#define _STRIDEFIB_FOLLOW_PREFIXES_H

#include "follower.h"

void sfib_prefixes_note4(struct sfib_net *sn, unsigned long type,
			 const struct fib_notifier_info *info,
			 enum sfib_overlap_source source);
int sfib_read_prefixes(struct sfib_net *sn);

#endif
