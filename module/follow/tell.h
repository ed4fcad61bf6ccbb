/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FOLLOW_TELL_H
#define _STRIDEFIB_FOLLOW_TELL_H

#include "follower.h"

void sfib_followers_wake(struct sfib_followers *followers);
bool sfib_for_followers_of(struct sfib_net *sn, u32 kernel_table,
			   void (*tell)(struct sfib_follower *follower,
					const struct sfib_fib_event *event),
			   const struct sfib_fib_event *event);
void sfib_followers_tell(struct sfib_net *sn, u32 kernel_table,
			 const struct sfib_fib_event *event);
void sfib_followers_tell_icmp6(struct sfib_net *sn,
			       const struct in6_addr *address);
void sfib_followers_tell_link(struct sfib_net *sn, int ifindex);
void sfib_followers_tell_tables(struct sfib_net *sn);
void sfib_followers_tell_loss(struct sfib_net *sn);
void sfib_followers_tell_dst_user(const struct sfib_net *sn,
				  enum stridefib_reason reason);
void sfib_followers_wake_later(const struct sfib_net *sn);

#endif
