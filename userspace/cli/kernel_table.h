/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's routing tables, named as by ip(8). */
#ifndef _STRIDEFIB_KERNEL_TABLE_H
#define _STRIDEFIB_KERNEL_TABLE_H

#include "error.h"

#define KERNEL_TABLE_NAME_SIZE sizeof("4294967295")

int kernel_table_parse(u32 *table, const char *text, struct error *error);
const char *kernel_table_format(u32 table, char *text);

#endif
