/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NEXTHOP_EXCEPTION_SCAN_H
#define _STRIDEFIB_NEXTHOP_EXCEPTION_SCAN_H

#include "exceptions.h"

void sfib_exceptions_forget(struct sfib_exceptions *exceptions);
void sfib_exceptions_scan(struct sfib_nexthops *nexthops);

#endif
