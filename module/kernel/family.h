/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_KERNEL_FAMILY_H
#define _STRIDEFIB_KERNEL_FAMILY_H

#include <linux/socket.h>
#include <linux/types.h>

/* The index of every per-family array. */
enum sfib_family {
	SFIB_INET,
	SFIB_INET6,
	SFIB_FAMILIES
};

static inline u32 sfib_width(enum sfib_family family)
{
	return family == SFIB_INET ? 32 : 128;
}

static inline u8 sfib_af(enum sfib_family family)
{
	return family == SFIB_INET ? AF_INET : AF_INET6;
}

#endif
