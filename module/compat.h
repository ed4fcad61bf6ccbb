/* SPDX-License-Identifier: GPL-2.0 */
/* All that differs between the kernels that this builds for. */
#ifndef _STRIDEFIB_COMPAT_H
#define _STRIDEFIB_COMPAT_H

#include <linux/version.h>
#include <net/genetlink.h>

#if !IS_ENABLED(CONFIG_NETFILTER) || !IS_ENABLED(CONFIG_XFRM) || \
	!IS_ENABLED(CONFIG_IP_MULTIPLE_TABLES) ||                \
	!IS_ENABLED(CONFIG_IPV6_MULTIPLE_TABLES)
#error "stridefib needs NETFILTER, XFRM, IP_MULTIPLE_TABLES and IPV6_MULTIPLE_TABLES"
#endif

static inline struct nlattr **sfib_dump_attrs(struct netlink_callback *cb)
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 6, 0)
	return genl_info_dump(cb)->attrs;
#else
	return genl_dumpit_info(cb)->attrs;
#endif
}

#endif
