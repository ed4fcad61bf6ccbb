// SPDX-License-Identifier: GPL-2.0

#include <arpa/inet.h>
#include <err.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#include "real_table.h"

static void read_line(struct real_table *real, char *line)
{
	int family = strchr(line, ':') ? AF_INET6 : AF_INET;
	char *prefix = strsep(&line, "/"), *len = strsep(&line, " ");
	char *via = strsep(&line, " "), *gateway = strsep(&line, "\n");
	u8 bytes[16], *end = bytes + family_width(family) / 8;
	struct net net = {};

	if (!gateway || strcmp(via, "via") ||
	    inet_pton(family, prefix, net.byte) != 1 ||
	    inet_pton(family, gateway, bytes) != 1)
		errx(1, "%s has a line that is not PREFIX via GATEWAY",
		     real->path);
	net.len = atoi(len);
	model_set(&real->model[family == AF_INET6], &net, end[-2] << 8 | end[-1]);
}

static void find_edges(struct real_table *real, int part)
{
	const struct model *model = &real->model[part];
	struct net before[NET_EDGES] = {};
	u32 i, e;

	real->edge[part] = calloc(model->count * NET_EDGES, sizeof(struct edge));
	for (i = 0; i < model->count; i++) {
		struct net edge[NET_EDGES];

		net_edges(&model->route[i].net, model->width, edge);
		for (e = 0; e < NET_EDGES; e++) {
			/* Adjoining prefixes share two of them. */
			if (!memcmp(&edge[e], &before[NET_EDGES - 1 - e],
				    sizeof(*edge)))
				continue;
			real->edge[part][real->edges[part]++] = (struct edge){
				net_address(&edge[e], model->width),
				model_lookup(model, &edge[e]),
			};
		}
		memcpy(before, edge, sizeof(edge));
	}
}

/* Read the file that the environment's @variable names, if there is one. */
void real_table_read(struct real_table *real, const char *variable)
{
	const char *path = getenv(variable);
	gzFile file = path ? gzopen(path, "r") : NULL;
	struct error error;
	char line[256];

	if (!file)
		return;
	real->path = path;
	model_init(&real->model[0], 32);
	model_init(&real->model[1], 128);
	while (gzgets(file, line, sizeof(line)))
		if (*line != '#')
			read_line(real, line);
	gzclose(file);
	find_edges(real, 0);
	find_edges(real, 1);
	if (table_read(&real->table, path, NULL, &error))
		errx(1, "%s", error.text);
}
