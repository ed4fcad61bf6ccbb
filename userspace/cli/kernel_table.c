// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>
#include <glob.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <stdlib.h>

#include "textfile.h"
#include "kernel_table.h"

#define NAME_FILES "{/etc,/usr/share,/usr/lib}/iproute2/rt_tables{,.d/*.conf}"

static const char *const fixed_names[] = {
	[RT_TABLE_DEFAULT] = "default",
	[RT_TABLE_MAIN] = "main",
	[RT_TABLE_LOCAL] = "local",
};

/* These return 0, which is no table, if they find none. */
static u32 parse_number(const char *text, int base)
{
	char *end;
	u64 number = strtoull(text, &end, base);

	return isdigit((u8)*text) && !*end && number <= UINT32_MAX ? number : 0;
}

static u32 find_in_file(const char *name, const char *path)
{
	struct error ignored;
	struct source *source = source_open(path, &ignored);
	struct textfile file;
	struct line line;
	u32 table = 0;

	if (!source)
		return 0;
	textfile_init(&file, source);
	while (!table && textfile_words(&file, &line, &ignored) > 0)
		if (line.count > 1 && !strcmp(line.word[1], name))
			table = parse_number(line.word[0],
					     strchr(line.word[0], 'x') ? 16 : 10);
	source_close(source);
	return table;
}

static u32 find_name(const char *name)
{
	glob_t files;
	u32 table;
	size_t i;

	for (table = RT_TABLE_DEFAULT; table <= RT_TABLE_LOCAL; table++)
		if (!strcmp(name, fixed_names[table]))
			return table;
	if (glob(NAME_FILES, GLOB_BRACE, NULL, &files))
		return 0;
	for (table = 0, i = 0; !table && i < files.gl_pathc; i++)
		table = find_in_file(name, files.gl_pathv[i]);
	globfree(&files);
	return table;
}

int kernel_table_parse(u32 *table, const char *text, struct error *error)
{
	*table = parse_number(text, 0) ?: find_name(text);
	if (*table)
		return 0;
	return fail(error,
		    "the kernel has no table '%s': give all, main, a number from 1, or a name from /etc/iproute2/rt_tables ('ip vrf' shows a VRF's number)",
		    text);
}

const char *kernel_table_format(u32 table, char *text)
{
	if (table < ARRAY_SIZE(fixed_names) && fixed_names[table])
		return fixed_names[table];
	snprintf(text, KERNEL_TABLE_NAME_SIZE, "%u", table);
	return text;
}
