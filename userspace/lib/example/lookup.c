// SPDX-License-Identifier: GPL-2.0
/*
 * Looks IPv4 addresses up in a file of routes, all in one batch:
 *
 *	cc lookup.c $(pkg-config --cflags --libs stridefib) -o lookup
 *	./lookup routes.txt 192.0.2.1 198.51.100.7
 */

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <stridefib.h>

#define MOST_ADDRESSES 256

static void print_paths(const struct stridefib *table, uint32_t nh)
{
	char text[INET6_ADDRSTRLEN];
	struct stridefib_path path;
	unsigned int i;

	for (i = 0; !stridefib_path(table, AF_INET, nh, i, &path); i++) {
		if (path.type != STRIDEFIB_ROUTE_TYPE_UNICAST)
			printf(" dropped");
		if (path.gateway_family != AF_UNSPEC)
			printf(" via %s",
			       inet_ntop(path.gateway_family, path.gateway,
					 text, sizeof(text)));
		if (path.device[0])
			printf(" dev %s", path.device);
	}
	puts(nh ? "" : " none");
}

int main(int argc, char **argv)
{
	struct in_addr address[MOST_ADDRESSES];
	uint32_t nh[MOST_ADDRESSES];
	struct stridefib *table;
	int count = argc - 2, i;
	char message[512];

	if (count < 1 || count > MOST_ADDRESSES) {
		fprintf(stderr, "usage: lookup FILE ADDRESS...\n");
		return EXIT_FAILURE;
	}
	for (i = 0; i < count; i++) {
		if (inet_pton(AF_INET, argv[2 + i], &address[i]) != 1) {
			fprintf(stderr, "%s is no IPv4 address\n", argv[2 + i]);
			return EXIT_FAILURE;
		}
	}

	table = stridefib_read(argv[1], message, sizeof(message));
	if (message[0])
		fprintf(stderr, "%s\n", message);
	if (!table)
		return EXIT_FAILURE;

	stridefib_batch4(table, address, nh, count);
	for (i = 0; i < count; i++) {
		fputs(argv[2 + i], stdout);
		print_paths(table, nh[i]);
	}
	stridefib_free(table);
	return EXIT_SUCCESS;
}
