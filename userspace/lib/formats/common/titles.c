// SPDX-License-Identifier: GPL-2.0

#include <fnmatch.h>

#include "titles.h"
#include "unread.h"

/* Adds the line to @error. If the file is of an unsupported format, says that instead. */
int titles_blame(struct titles *titles, const char *text, u32 line,
		 struct error *error)
{
	const struct foreign *format;

	if (error->located)
		return -1;
	format = titles->foreign ?: foreign_format(text);
	if (format && !error->no_memory)
		foreign_refuse(format, error);
	return fail_at(error, titles->reader->table->name, line);
}

static int complain(struct titles *titles, struct error *error)
{
	*error = titles->complaint;
	return titles_blame(titles, "", titles->first, error);
}

static int heed_signs(struct titles *titles, const char *text, struct error *error)
{
	const struct foreign *format = foreign_format(text);

	titles->foreign = titles->foreign ?: format;
	return format && format->is_misread ? foreign_refuse(format, error) : 0;
}

/* What programs say around their output. It may stand anywhere. */
static bool is_chatter(const char *text)
{
	static const char *const patterns[] = {
		"([0-9]* row*)",
		"[0-9]* row* in set*",
		"[[]sudo] password for *",
		"Connection to * closed.",
		"logout",
		"show ip* route",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(patterns); i++)
		if (!fnmatch(patterns[i], text, 0))
			return true;
	return false;
}

/* @error has what is wrong with the line, should it be no title. */
int titles_take(struct titles *titles, const char *text, u32 line,
		struct error *error)
{
	if (is_chatter(text))
		return 0;
	if (!titles->first) {
		titles->first = line;
		titles->complaint = *error;
	}
	/* netstat(8) names the family in a title. */
	if (!fnmatch("Internet*:*", text, 0))
		titles->reader->listed_family = strchr(text, '6') ? AF_INET6 :
								    AF_INET;
	return heed_signs(titles, text, error) ?:
		       unread_line(titles->reader, text, line, error);
}

int titles_end_at_route(struct titles *titles, struct error *error)
{
	if (unlikely(titles->first) && !titles->are_expected)
		return complain(titles, error);
	titles->first = 0;
	titles->are_expected = false;
	titles->were_ended = true;
	return 0;
}

int titles_end_at_header(struct titles *titles, const char *text, u32 line,
			 struct error *error)
{
	titles->first = 0;
	return heed_signs(titles, text, error)			      ?:
		       unread_line(titles->reader, text, line, error) ?:
		       titles_end_at_route(titles, error);
}

/* Begins a listing, after a shell prompt or a Markdown code fence. */
int titles_begin(struct titles *titles, bool at_prompt, struct error *error)
{
	if (titles->first && !titles->are_expected)
		return complain(titles, error);
	if (titles->first && titles->are_output)
		table_note(titles->reader->table, NOTE_STRAY_LINE, titles->first);
	if (titles->were_ended)
		titles->first = 0;
	titles->are_expected = true;
	titles->are_output = at_prompt;
	*titles->reader->listed_table = '\0';
	titles->reader->listed_family = AF_UNSPEC;
	titles->reader->bare_default = 0;
	return 0;
}

/* What was typed at a prompt may say which routes are listed below it. */
int titles_take_command(struct titles *titles, const char *text,
			const struct line *words, u32 line, struct error *error)
{
	struct reader *reader = titles->reader;
	char *const *word = words->word;
	bool only_lists = false;
	int i;

	for (i = 0; i < words->count; i++) {
		only_lists |= word_is_among(word[i],
					    "show sh list ls get grep ssh ping");
		if (!strcmp(word[i], "ip"))
			reader->listed_family = AF_INET;
		if (!strcmp(word[i], "-6") || !strcmp(word[i], "inet6"))
			reader->listed_family = AF_INET6;
		if (i && word_is_among(word[i - 1], "show sh list ls") &&
		    word_is_among(word[i], "via type")) {
			fail(error,
			     "'%.80s' leaves the %s out of what it prints; list all routes",
			     text, *word[i] == 'v' ? "gateway" : "type");
			return titles_blame(titles, "", line, error);
		}
		if (i && word_is_among(word[i - 1], "table vrf exec") &&
		    !word_is_among(word[i], "all 0"))
			snprintf(reader->listed_table,
				 sizeof(reader->listed_table), "%s", word[i]);
	}
	if (!only_lists && unread_line(reader, text, line, error))
		return titles_blame(titles, text, line, error);
	return 0;
}

/* Ends the last listing, at the end of the file. */
int titles_end(struct titles *titles, struct error *error)
{
	if (titles->were_ended || !titles->first)
		return titles_begin(titles, false, error);
	fail(error,
	     "no line from here on is a route; one is PREFIX via GATEWAY, or PREFIX GATEWAY [DEVICE]");
	return titles_blame(titles, "", titles->first, error);
}
