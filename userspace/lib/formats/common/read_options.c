// SPDX-License-Identifier: GPL-2.0

#include "reader.h"

/* GATEWAY[%DEVICE],... or one type of route. */
int read_options_parse_via(struct read_options *read, const char *text,
			   struct error *error)
{
	char *rest = strdupa(text), *device;

	while ((device = strsep(&rest, ","))) {
		char *gateway = strsep(&device, "%");
		char *word[5] = { "default", "via", gateway, "dev", device };
		bool is_type = word_is_among(gateway,
					     "blackhole unreachable prohibit");
		struct route route;

		if (is_type ? device || read->vias : read->vias && read->via->type)
			return fail(error,
				    "--via takes gateways, or just one of blackhole, unreachable and prohibit");
		if (is_type ? route_parse(&route, (char *[]){ gateway, "default" },
					  2, AF_UNSPEC, NULL, error) :
			      route_parse(&route, word, device ? 5 : 3,
					  AF_UNSPEC, NULL, error))
			return fail(error, "--via: %s", error->text);
		if (!grow_array(&read->via, read->vias, sizeof(*read->via)))
			return fail_memory(error);
		read->via[read->vias++] = route.nh;
	}
	return 0;
}
