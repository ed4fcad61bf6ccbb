/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TABLE_SCANS_H
#define _STRIDEFIB_TABLE_SCANS_H

#include "net.h"

void sfib_scans_init(struct sfib_net *sn);

#endif
