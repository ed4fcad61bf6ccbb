/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FEED_UPDATE_H
#define _STRIDEFIB_FEED_UPDATE_H

#include "formats/common/bgp.h"
#include "session.h"

int update_take(struct session *session, struct bytes body, struct error *error);

#endif
