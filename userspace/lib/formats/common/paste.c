// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>
#include <fnmatch.h>
#include <strings.h>

#include "paste.h"
#include "unread.h"
#include "words.h"

#define BLANKS " \t"
#define ESCAPE '\033'
#define PROMPT_ENDS "$#>%"
#define COMMANDS                                                                    \
	"ip sudo doas route routel netstat birdc birdc6 vtysh show sh display cat " \
	"zcat bgpdump stridefib ssh busybox terminal enable clear exit logout quit"

/* The size of a terminal's escape for colour, erasing, a mode or the title; or 0. */
static size_t escape_size(const char *c)
{
	size_t size;

	if (c[1] == ']') {
		size = strcspn(c, "\a");
		return c[size] ? size + 1 : 0;
	}
	if (c[1] == '(' && c[2] == 'B')
		return 3;
	if (c[1] != '[')
		return 0;
	size = 2 + strspn(c + 2, "0123456789;?");
	return c[size] && strchr("mKhl", c[size]) ? size + 1 : 0;
}

static void remove_escapes(char *from)
{
	char *to = from;

	while (*from) {
		size_t size = *from == ESCAPE ? escape_size(from) : 0;

		if (size)
			from += size;
		else
			*to++ = *from++;
	}
	*to = '\0';
}

/* U+2500 to U+257F, in UTF-8. */
static bool is_box_drawing(const char *c)
{
	return *c == '\xe2' && (c[1] == '\x94' || c[1] == '\x95') && c[2];
}

static void replace(char *line, const char *mark, const char *plain)
{
	while ((line = strstr(line, mark)))
		memcpy(line, plain, strlen(plain));
}

/* "ip -o" ends each of a route's lines with a backslash, even inside a word. */
static void join_lines(char *line)
{
	for (; (line = strchr(line, '\\')); line++) {
		const char *next = line + 1 + strspn(line + 1, BLANKS);

		if (next > line + 1 && (!strncmp(next, "nexthop ", 8) ||
					!strncmp(next, "cache", 5)))
			*line = ' ';
	}
}

/* In place. Returns what is left without colours, and without a mail's quotation marks. */
char *paste_clean(char *line)
{
	if (likely(!strpbrk(line, "\033\\>|^`\xe2")))
		return line;
	remove_escapes(line);
	join_lines(line);
	while (*line == '>' && (!line[1] || strchr(" >", line[1])))
		line += 1 + (line[1] == ' ');
	if (is_box_drawing(line + strspn(line, BLANKS)) || strstr(line, " │ ")) {
		replace(line, "│", "|  ");
		replace(line, "┃", "|  ");
		replace(line, "║", "|  ");
	}
	/* Wikis mark a table's header with "||" or '^'. */
	if (!strncmp(line, "||", 2) && isalpha((u8)line[2 + (line[2] == ' ')]))
		replace(line, "||", "| ");
	if (*line == '^')
		replace(line, "^", "|");
	if (strchr("|`", line[strspn(line, BLANKS)]) && !paste_is_fence(line)) {
		replace(line, "`", " ");
		replace(line, "**", "  ");
	}
	return line;
}

/* '+' is no list mark, so that a diff is never taken for a list. */
char *paste_skip_list_mark(char *line)
{
	char *mark = line + strspn(line, BLANKS);
	size_t size = strspn(mark, "0123456789");

	if (size)
		size = mark[size] == '.' || mark[size] == ')' ? size + 1 : 0;
	else if (*mark == '-' || *mark == '*')
		size = 1;
	else if (!strncmp(mark, "•", strlen("•")))
		size = strlen("•");
	if (!size || !isblank((u8)mark[size]))
		return line;
	replace(mark, "`", " ");
	return mark + size + strspn(mark + size, BLANKS);
}

bool paste_is_fence(const char *line)
{
	line += strspn(line, BLANKS);
	return (!strncmp(line, "```", 3) || !strncmp(line, "~~~", 3)) &&
	       !find_address(line);
}

/* The border of a table, or a line under a title. */
bool paste_is_rule(const char *line)
{
	while (*(line += strspn(line, "-=+|_`:*~.,;" BLANKS)) &&
	       is_box_drawing(line))
		line += 3;
	return !*line;
}

static bool begins_command(const char *text)
{
	text += strspn(text, BLANKS);
	return !*text ||
	       word_is_among(strndupa(text, strcspn(text, BLANKS)), COMMANDS);
}

/*
 * Skips the folder after user@host, and the prompt's end unless that was cut as
 * a comment.
 */
static const char *skip_folder(const char *c)
{
	int words;

	for (words = 0; words < 3; words++) {
		size_t size = strcspn(c, BLANKS);

		if (size && strchr(PROMPT_ENDS, c[size - 1]))
			return c + size;
		c += size + strspn(c + size, BLANKS);
		if (!*c)
			return c;
		if (find_address(c) == c)
			break;
	}
	return NULL;
}

/* A prompt's only address is its host's, after the user's name. */
static bool has_foreign_address(const char *word)
{
	const char *address = find_address(word);

	return address && (address == word || address[-1] != '@');
}

/* Returns what was typed at the prompt that @line begins with, or NULL if there is none. */
const char *paste_skip_prompt(const char *line)
{
	const char *first, *end;

	line += strspn(line, BLANKS);
	if (*line == '(' && strstr(line, ") "))
		line = strstr(line, ") ") + 2;
	first = strndupa(line, strcspn(line, BLANKS));
	if (word_is_among(first, "$ % ❯ ➜ / ~"))
		return line + strlen(first);
	if (strpbrk(first, ",;|\"<") || has_foreign_address(first))
		return NULL;
	/* SUSE's prompt, whose '#' was cut as a comment; and the first line of Kali's. */
	if ((!fnmatch("[a-z]*:[~/]*", first, 0) &&
	     begins_command(line + strlen(first))) ||
	    strstr(first, "──("))
		return line + strlen(first);
	end = strpbrk(first, PROMPT_ENDS);
	if (end && end > first &&
	    (strchr(first, '@') || begins_command(line + (end + 1 - first))))
		return line + (end + 1 - first);
	return strchr(first, '@') ? skip_folder(line) : NULL;
}
