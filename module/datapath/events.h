/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_EVENTS_H
#define _STRIDEFIB_DATAPATH_EVENTS_H

int sfib_events_register(void);
void sfib_events_unregister(void);

#endif
