// SPDX-License-Identifier: GPL-2.0
/* Linux promises memory that it does not have, and kills later. So ask it first. */

#include <stdlib.h>

#include "base.h"
#include "harness.h"

/* Smaller requests add up to this before the next look. It is kept free, too. */
#define LOOK_EVERY (16 << 20)

static bool read_figure(const char *path, const char *key,
			unsigned long long *figure)
{
	FILE *file = fopen(path, "re");
	bool found = false;
	char line[256];

	while (file && !found && fgets(line, sizeof(line), file)) {
		char *number = line + strlen(key), *end;

		if (strncmp(line, key, strlen(key)))
			continue;
		*figure = strtoull(number, &end, 10);
		found = end > number;
	}
	if (file)
		fclose(file);
	return found;
}

static bool read_in(const char *folder, const char *name, const char *key,
		    unsigned long long *figure)
{
	char path[PATH_MAX + 64];

	snprintf(path, sizeof(path), "/sys/fs/cgroup%s/%s", folder, name);
	return read_figure(path, key, figure);
}

/* Under the limit of this process's cgroup, and of those above it. Cached files can be dropped. */
static unsigned long long left_in_cgroup(void)
{
	unsigned long long left = ULLONG_MAX, most, used;
	FILE *file = fopen("/proc/self/cgroup", "re");
	char line[PATH_MAX], *folder = NULL, *slash;

	while (file && !folder && fgets(line, sizeof(line), file))
		folder = strncmp(line, "0::", 3) ? NULL : strtok(line + 3, "\n");
	if (file)
		fclose(file);
	while (folder) {
		if (read_in(folder, "memory.max", "", &most) &&
		    read_in(folder, "memory.stat", "anon ", &used))
			left = min(left, most - min(most, used));
		slash = strrchr(folder, '/');
		if (!slash)
			break;
		*slash = '\0';
	}
	return left;
}

bool memory_has_room(size_t bytes)
{
	unsigned long long available, swap = 0;
	static size_t since_look;

	since_look += min_t(size_t, bytes, LOOK_EVERY);
	if (since_look < LOOK_EVERY)
		return true;
	if (read_figure("/proc/meminfo", "MemAvailable:", &available)) {
		read_figure("/proc/meminfo", "SwapFree:", &swap);
		if (bytes + 2ULL * LOOK_EVERY >
		    min((available + swap) << 10, left_in_cgroup()))
			return false;
	}
	since_look = 0;
	return true;
}

/* A large block is touched at once, so that the next look counts it. */
static void *allocate(void *context, size_t size)
{
	char *block = memory_has_room(size) ? malloc(size) : NULL;
	size_t at;

	advise_huge_pages(block, size);
	for (at = 0; block && size >= LOOK_EVERY && at < size; at += 4096)
		block[at] = 0;
	return block;
}

static void release(void *context, void *block, size_t size)
{
	free(block);
}

const struct tries_allocator *careful_allocator(void)
{
	static const struct tries_allocator allocator = { allocate, release };

	return &allocator;
}
