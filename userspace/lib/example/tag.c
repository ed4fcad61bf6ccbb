// SPDX-License-Identifier: GPL-2.0
/*
 * Tags each address of standard input with its prefix and origin AS:
 *
 *	cc tag.c $(pkg-config --cflags --libs stridefib) -o tag
 *	./tag rib.bz2 <addresses
 */

#include <arpa/inet.h>
#include <stridefib.h>
#include <string.h>

int main(int argc, char **argv)
{
	const char *const options[] = { "origins", NULL };
	char message[512], line[64], text[INET6_ADDRSTRLEN];
	struct stridefib_route route;
	struct stridefib *table;
	struct in6_addr address;

	if (argc != 2)
		return 1;
	table = stridefib_read_with(argv[1], options, message, sizeof(message));
	if (*message)
		fprintf(stderr, "%s\n", message);
	while (table && scanf("%63s", line) == 1) {
		int family = strchr(line, ':') ? AF_INET6 : AF_INET;

		if (inet_pton(family, line, &address) != 1)
			printf("%s is no address\n", line);
		else if (stridefib_match(table, family, &address,
					 family == AF_INET ? 32 : 128, &route))
			printf("%s none\n", line);
		else
			printf("%s %s/%u AS%u\n", line,
			       inet_ntop(family, route.address, text,
					 sizeof(text)),
			       route.length,
			       stridefib_origin(table, family, route.hop));
	}
	stridefib_free(table);
	return !table;
}
