// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "base.h"
#include "utf8.h"

#define HUGE_PAGE ((uintptr_t)2 << 20)

static void *allocate(void *context, size_t size)
{
	return malloc(size);
}

static void release(void *context, void *block, size_t size)
{
	free(block);
}

struct heap heap_of(const struct tries_allocator *allocator)
{
	return (struct heap){ allocator ? *allocator :
					  (struct tries_allocator){ allocate,
								    release } };
}

/* Large blocks are read at random, which on small pages is mostly waiting for the TLB. */
void advise_huge_pages(void *block, size_t size)
{
	uintptr_t start = round_up((uintptr_t)block, HUGE_PAGE);
	uintptr_t end = ((uintptr_t)block + size) & -HUGE_PAGE;

	if (block && start < end)
		madvise((void *)start, end - start, MADV_HUGEPAGE);
}

void *heap_take(struct heap *heap, size_t size)
{
	void *block = heap->allocator.allocate(heap->allocator.context, size ?: 1);

	advise_huge_pages(block, size);
	heap->bytes += block ? size : 0;
	return block;
}

void *heap_take_clear(struct heap *heap, size_t size)
{
	void *block = heap_take(heap, size);

	return block ? memset(block, 0, size) : NULL;
}

/* @heap may lie in @block, which may be NULL. */
void heap_give(struct heap *heap, const void *block, size_t size)
{
	if (!block)
		return;
	heap->bytes -= size;
	heap->allocator.release(heap->allocator.context, (void *)block, size ?: 1);
}

bool pile_grow(struct pile *pile, size_t size)
{
	size_t room = max(size, 2 * pile->room);
	void *bytes = heap_take(&pile->heap, room);

	if (!bytes)
		return false;
	if (pile->room)
		memcpy(bytes, pile->bytes, pile->room);
	pile_free(pile);
	pile->bytes = bytes;
	pile->room = room;
	return true;
}

void pile_free(struct pile *pile)
{
	if (pile->bytes != pile->own)
		heap_give(&pile->heap, pile->bytes, pile->room);
}

/* What follows "NAME=", or NULL if @option is another. */
const char *option_value(const char *option, const char *name)
{
	size_t size = strlen(name);

	return !strncmp(option, name, size) && option[size] == '=' ?
		       option + size + 1 :
		       NULL;
}

bool option_number(const char *value, u64 least, u64 most, u64 *number)
{
	char *end;

	errno = 0;
	*number = strtoull(value, &end, 10);
	return isdigit((u8)*value) && !*end && !errno && *number >= least &&
	       *number <= most;
}

bool option_flag(const char *value, bool *flag)
{
	*flag = !strcmp(value, "yes");
	return *flag || !strcmp(value, "no");
}

/* @choices ends with NULL. Returns an index, or -1. */
int option_choice(const char *value, const char *const *choices)
{
	int i;

	for (i = 0; choices[i]; i++)
		if (!strcmp(value, choices[i]))
			return i;
	return -1;
}

void dot_begin(FILE *out)
{
	fputs("digraph tries {\n"
	      "\tordering=out;\n"
	      "\tnode [fontname=\"monospace\", fontsize=11, height=0.3, width=0.3, margin=\"0.06,0.03\"];\n"
	      "\tedge [fontname=\"monospace\", fontsize=10, arrowsize=0.6];\n",
	      out);
}

/* Inside quotes. What is not text in UTF-8 is shown in hex. */
void dot_print_bytes(FILE *out, const u8 *bytes, size_t size)
{
	size_t at, length;

	for (at = 0; at < min_t(size_t, size, DRAWN_BYTES); at += length ?: 1) {
		length = utf8_length(bytes + at, size - at);
		if (!length || bytes[at] < ' ' || bytes[at] == 0x7f)
			fprintf(out, "\\\\x%02x", bytes[at]);
		else if (bytes[at] == '&')
			fputs("&amp;", out);
		else if (bytes[at] == '"' || bytes[at] == '\\')
			fprintf(out, "\\%c", bytes[at]);
		else
			fwrite(bytes + at, 1, length, out);
	}
	if (at < size)
		fputs("…", out);
}

int dot_end(FILE *out)
{
	fputs("}\n", out);
	return ferror(out) ? -EIO : 0;
}
