// SPDX-License-Identifier: GPL-2.0
/*
 * Print a routing table made from IPFire's location database: each network
 * that has an origin AS, with one of 200 gateways picked by that AS.
 */

#include <err.h>
#include <libloc/libloc.h>
#include <libloc/database.h>
#include <libloc/network.h>
#include <stdlib.h>
#include <string.h>

#define GATEWAYS 200
#define FIRST_GATEWAY 2

static void print_route(struct loc_network *network)
{
	unsigned int as = loc_network_get_asn(network);
	unsigned int gateway = FIRST_GATEWAY + (as * 2654435761U >> 16) % GATEWAYS;
	const char *prefix = loc_network_str(network);

	if (as && strchr(prefix, ':'))
		printf("%s via 2001:db8::%x\n", prefix, gateway);
	else if (as)
		printf("%s via 192.0.2.%u\n", prefix, gateway);
}

int main(int argc, char **argv)
{
	struct loc_database_enumerator *networks;
	struct loc_network *network;
	struct loc_database *database;
	struct loc_ctx *context;
	FILE *file;

	if (argc != 2)
		errx(EXIT_FAILURE, "usage: location_table LOCATION.DB");
	file = fopen(argv[1], "r");
	if (!file)
		err(EXIT_FAILURE, "%s", argv[1]);
	if (loc_new(&context) || loc_database_new(context, &database, file) ||
	    loc_database_enumerator_new(&networks, database,
					LOC_DB_ENUMERATE_NETWORKS, 0))
		errx(EXIT_FAILURE, "%s is not a location database", argv[1]);

	puts("# Prefixes and origins: IPFire's location database, CC BY-SA 4.0");
	for (;;) {
		if (loc_database_enumerator_next_network(networks, &network))
			errx(EXIT_FAILURE, "%s is damaged", argv[1]);
		if (!network)
			return fclose(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
		print_route(network);
		loc_network_unref(network);
	}
}
