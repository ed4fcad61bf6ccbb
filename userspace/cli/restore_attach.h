/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_RESTORE_ATTACH_H
#define _STRIDEFIB_RESTORE_ATTACH_H

#include "cli.h"
#include "formats/saved.h"

/* For @call's table: the first before its routes are loaded, the second after. */
int restore_shadow_first(struct invocation *call, struct saved *saved,
			 struct error *error);
int restore_attachments(struct invocation *call, struct saved *saved,
			struct error *error);

#endif
