// SPDX-License-Identifier: GPL-2.0
/* A dictionary, under commands. Its values are strings, or NULL. */

#include <ctype.h>

#include "array.h"
#include "harness.h"
#include "weights.h"
#include "words.h"
#include "write_file.h"

#define WILDCARD '?'

/* @kept has all that values point into. @key is the command's first word, and @rest what follows. */
struct session {
	const struct call *call;
	struct tries *tries;
	void **kept;
	size_t kept_count;
	struct tries_span key;
	char *rest;
	size_t listed;
	struct weights weights;
};

/* A place for a block that is freed at the end, or NULL. */
static void **keep(struct session *session)
{
	if (!grow_array(&session->kept, session->kept_count, sizeof(void *)))
		return NULL;
	session->kept[session->kept_count] = NULL;
	return &session->kept[session->kept_count++];
}

static int check(int code, struct error *error)
{
	return fail_with(code,
			 code == -EOPNOTSUPP ?
				 "a trie that is not sampled from the left has no order; 'scan' lists its keys" :
				 NULL,
			 error);
}

static int print_entry(const struct tries_entry *entry, void *context)
{
	struct session *session = context;

	print_word(entry->key, entry->size);
	printf("%s%s\n", entry->value ? " " : "", (char *)entry->value ?: "");
	session->listed++;
	return 0;
}

static int answer_one(struct session *session, int code, struct error *error)
{
	if (code >= 0 && !session->listed)
		puts("absent");
	return check(code, error);
}

static int learn_value(const struct tries_entry *entry, void *weights)
{
	weights_learn(weights, entry->value);
	return 0;
}

/* Weights change only if the values have shown a new use of commas. */
static void reweigh(struct session *session, unsigned int old_commas)
{
	if (session->weights.commas != old_commas)
		tries_weigh(session->tries, weights_of, &session->weights);
}

static int do_insert(struct session *session, struct error *error)
{
	unsigned int commas = session->weights.commas;
	void *value = NULL, **kept;
	int result;

	if (*session->rest) {
		kept = keep(session);
		value = kept ? strdup(session->rest) : NULL;
		if (!value)
			return fail_memory(error);
		*kept = value;
	}
	weights_learn(&session->weights, value);
	reweigh(session, commas);
	result = tries_insert(session->tries, session->key.bytes,
			      session->key.size, value, NULL);
	if (result >= 0)
		puts(result ? "replaced" : "new");
	return check(result, error);
}

static int do_find(struct session *session, struct error *error)
{
	void *value;

	if (tries_find(session->tries, session->key.bytes, session->key.size,
		       &value))
		printf("present%s%s\n", value ? " " : "", (char *)value ?: "");
	else
		puts("absent");
	return 0;
}

static int do_delete(struct session *session, struct error *error)
{
	puts(tries_delete(session->tries, session->key.bytes, session->key.size,
			  NULL) ?
		     "deleted" :
		     "absent");
	return 0;
}

static int do_count(struct session *session, struct error *error)
{
	printf("%zu\n", tries_count(session->tries));
	return 0;
}

static int do_scan(struct session *session, struct error *error)
{
	return check(tries_scan(session->tries, print_entry, session), error);
}

static int do_prefix(struct session *session, struct error *error)
{
	return check(tries_prefixed(session->tries, session->key.bytes,
				    session->key.size, print_entry, session),
		     error);
}

static int do_select(struct session *session, struct error *error)
{
	size_t rank;

	return parse_count(session->key.bytes, &rank, error) ?:
							       answer_one(session,
									  tries_select(session->tries, rank, 1,
										       print_entry, session),
									  error);
}

static int do_rank(struct session *session, struct error *error)
{
	size_t rank;

	if (check(tries_rank(session->tries, session->key.bytes,
			     session->key.size, &rank),
		  error))
		return -1;
	printf("%zu\n", rank);
	return 0;
}

static int do_longest(struct session *session, struct error *error)
{
	struct tries_entry found = { session->key.bytes };
	int result = tries_longest_prefix(session->tries, found.key,
					  session->key.size, &found.size,
					  &found.value);

	if (result > 0)
		print_entry(&found, session);
	return answer_one(session, result, error);
}

static int do_complete(struct session *session, struct error *error)
{
	return answer_one(session,
			  tries_complete(session->tries, session->key.bytes,
					 session->key.size, print_entry, session),
			  error);
}

static int do_match(struct session *session, struct error *error)
{
	return check(tries_match(session->tries, session->key.bytes,
				 session->key.size, WILDCARD, 0, print_entry,
				 session),
		     error);
}

static int do_near(struct session *session, struct error *error)
{
	size_t distance = 1;

	if (*session->rest && parse_count(session->rest, &distance, error))
		return -1;
	return check(tries_match(session->tries, session->key.bytes,
				 session->key.size, -1, distance, print_entry,
				 session),
		     error);
}

static int print_similar(const struct tries_entry *entry, size_t distance,
			 void *context)
{
	return print_entry(entry, context);
}

static int print_with_distance(const struct tries_entry *entry, size_t distance,
			       void *context)
{
	printf("%zu ", distance);
	return print_entry(entry, context);
}

static int do_similar(struct session *session, struct error *error)
{
	tries_similar_fn print = print_similar;
	unsigned int flags = 0, numbers = 0;
	size_t distance = 1;
	const char *word;

	while ((word = strtok_r(NULL, " \t", &session->rest))) {
		if (!strcasecmp(word, "transpose"))
			flags = TRIES_TRANSPOSE;
		else if (!strcasecmp(word, "distances"))
			print = print_with_distance;
		else if (numbers++ || isalpha((u8)*word))
			return fail(error,
				    "unexpected '%.80s'; 'similar KEY' takes a whole number, 'transpose' and 'distances'",
				    word);
		else if (parse_count(word, &distance, error))
			return -1;
	}
	return check(tries_similar_with(session->tries, session->key.bytes,
					session->key.size, distance, flags,
					print, session),
		     error);
}

static int do_top(struct session *session, struct error *error)
{
	size_t count;

	if (!*session->rest)
		return fail(error,
			    "'top' needs a PREFIX and how many keys; the empty prefix is \"\"");
	if (parse_count(session->rest, &count, error) ||
	    weights_check(&session->weights, session->tries, session->key, error))
		return -1;
	return check(tries_top(session->tries, session->key.bytes,
			       session->key.size, count, print_entry, session),
		     error);
}

static int do_save(struct session *session, struct error *error)
{
	const char *path = session->key.bytes;

	fflush(stdout);
	if (dictionary_file_save(session->tries, path, error))
		return -1;
	/* There, an answer would become part of the file. */
	if (!strcmp(path, "-") || is_same_file(path, "/dev/stdout"))
		return 0;
	return do_count(session, error);
}

static int load(struct session *session, struct tries *tries, const char *path,
		struct error *error)
{
	unsigned int commas = session->weights.commas;
	void **kept = keep(session);

	if (!kept)
		return fail_memory(error);
	if (dictionary_file_load(tries, path, session->call, kept,
				 &session->weights, error) ||
	    check(tries_scan(tries, learn_value, &session->weights), error))
		return -1;
	reweigh(session, commas);
	return 0;
}

static int do_load(struct session *session, struct error *error)
{
	return load(session, session->tries, session->key.bytes, error) ?:
		       do_count(session, error);
}

static int new_dictionary(const struct call *call, struct tries **tries,
			  struct error *error)
{
	const char *why = NULL;
	int err = tries_new(tries, call->word[0], options_of(call), NULL, &why);

	return fail_with(err, why, error);
}

static int do_join(struct session *session, struct error *error)
{
	struct tries *other;
	int err = new_dictionary(session->call, &other, error)		  ?:
			  load(session, other, session->key.bytes, error) ?:
			  check(tries_join(session->tries, other), error);

	tries_free(other);
	return err ?: do_count(session, error);
}

static int do_stats(struct session *session, struct error *error)
{
	static const char *const names[] = { "nodes",  "branches",    "links",
					     "height", "path-length", "bytes" };
	size_t keys = tries_count(session->tries), i;
	uint64_t figure[ARRAY_SIZE(names)];

	if (check(tries_measure(session->tries, figure, ARRAY_SIZE(figure)), error))
		return -1;
	printf("keys %zu", keys);
	for (i = 0; i < ARRAY_SIZE(figure); i++)
		printf(" %s %llu", names[i], (unsigned long long)figure[i]);
	printf(" mean-depth %.2f\n",
	       (double)figure[TRIES_PATH_LENGTH] / (keys ?: 1));
	return 0;
}

static int do_draw(struct session *session, struct error *error)
{
	return check(tries_draw(session->tries, stdout), error);
}

static const struct {
	const char *name;
	int (*run)(struct session *session, struct error *error);
	const char *needs;
	bool takes_rest;
} commands[] = {
	{ "insert", do_insert, "KEY", true },
	{ "find", do_find, "KEY" },
	{ "delete", do_delete, "KEY" },
	{ "count", do_count },
	{ "list", do_prefix },
	{ "scan", do_scan },
	{ "select", do_select, "RANK" },
	{ "rank", do_rank, "KEY" },
	{ "prefix", do_prefix, "KEY" },
	{ "longest", do_longest, "KEY" },
	{ "complete", do_complete, "KEY" },
	{ "match", do_match, "KEY" },
	{ "near", do_near, "KEY", true },
	{ "similar", do_similar, "KEY", true },
	{ "top", do_top, "PREFIX", true },
	{ "save", do_save, "FILE" },
	{ "load", do_load, "FILE" },
	{ "join", do_join, "FILE" },
	{ "stats", do_stats },
	{ "draw", do_draw },
};

static int unknown_command(const char *name, struct error *error)
{
	char known[16 * ARRAY_SIZE(commands)], *end = known;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(commands); i++)
		end += sprintf(end, "%s ", commands[i].name);
	return fail(error, "no command '%.80s'%s", name,
		    word_suggest(name, known));
}

static int obey(char *line, size_t size, void *context, struct error *error)
{
	struct session *session = context;
	typeof(*commands) *command = commands;
	char *end = line + size;
	struct tries_span name;
	int found = 1;

	while (isblank((u8)end[-1]))
		*--end = '\0';
	if (take_word(&line, end, &name, error) < 0)
		return -1;
	while (strcasecmp(name.bytes, command->name))
		if (++command == commands + ARRAY_SIZE(commands))
			return unknown_command(name.bytes, error);

	session->key = (struct tries_span){ "" };
	if (command->needs)
		found = take_word(&line, end, &session->key, error);
	if (found <= 0)
		return found ?:
			       fail(error,
				    "'%s' needs a %s; the empty one is \"\"",
				    command->name, command->needs);
	if (command->needs && word_is_among(command->needs, "KEY PREFIX"))
		session->key.size = drop_marks(session->call,
					       (char *)session->key.bytes,
					       session->key.size);
	session->rest = line + strspn(line, " \t");
	session->listed = 0;
	if (session->rest < end && !command->takes_rest)
		return fail(error,
			    "unexpected '%.80s'; a word with a space goes in quotes",
			    session->rest);
	return command->run(session, error);
}

int cmd_run(const struct call *call, struct error *error)
{
	struct session session = { call };
	enum word_format format;
	int err = check_name(call->word[0], "dictionary", error)     ?:
			  parse_format(call->format, &format, error) ?:
			  new_dictionary(call, &session.tries, error);

	if (!err && call->load)
		err = load(&session, session.tries, call->load, error);
	if (!err)
		tries_weigh(session.tries, weights_of, &session.weights);
	err = err ?: lines_obey(obey, &session, error);
	tries_free(session.tries);
	while (session.kept_count)
		free(session.kept[--session.kept_count]);
	free(session.kept);
	weights_free(&session.weights);
	return err;
}
