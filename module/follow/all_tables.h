/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FOLLOW_ALL_TABLES_H
#define _STRIDEFIB_FOLLOW_ALL_TABLES_H

#include "follower.h"

bool sfib_is_vrf_table(struct net *net, u32 kernel_table);
void sfib_all_tables_note_lengths(struct sfib_net *sn,
				  struct sfib_follower *follower);
void sfib_all_tables_update(struct sfib_net *sn);
void sfib_all_tables_end(struct sfib_net *sn);

#endif
