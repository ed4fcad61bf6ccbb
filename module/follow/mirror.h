/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FOLLOW_MIRROR_H
#define _STRIDEFIB_FOLLOW_MIRROR_H

#include "follower.h"

u32 sfib_fib_event_read(struct sfib_fib_event *event, unsigned long type,
			const struct fib_notifier_info *info);
int sfib_mirror(struct sfib_net *sn, struct sfib_routes *routes,
		const struct sfib_fib_event *event);

#endif
