// SPDX-License-Identifier: GPL-2.0
/* Keeps a table's fed routes equal to a daemon's, through the failures of both sides. */

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "fed_table.h"
#include "feed.h"
#include "log.h"
#include "session.h"

#define NEVER U64_MAX
#define INPUT_SIZE (8 * (U16_MAX + 1))
#define LONGEST_REST_MS (60 * MSEC_PER_SEC)
/* So many changes are a burst, for whose next part it is worth a short wait. */
#define BURST_CHANGES 64
#define BURST_GAP_MS 5
#define LONGEST_BURST_MS 500
/* BIRD 3 may send some routes just after its End-of-RIB. */
#define SETTLE_MS (3 * MSEC_PER_SEC)
/* A daemon that has died leaves its routes so many times the stale time. */
#define CRASH_FACTOR 12

/**
 * struct feed - the whole program's state
 * @options: the user's
 * @table: in the module
 * @session: its socket is negative while there is none
 * @burst: for IPv4 and IPv6
 * @state: as last reported
 * @has_complained: that the daemon cannot be reached
 * @rest_ms: after the module's next failure
 * @retry_at: when to try the module or the daemon again; this and the next in ms
 * @report_at: when the module is next to hear of us
 * @sweep_at: when the stale routes go, or NEVER
 * @burst_at: when the oldest change in @burst came
 * @received: bytes in @input
 * @input: from the daemon
 */
struct feed {
	const struct feed_options *options;
	struct fed_table table;
	struct session session;
	struct burst burst[TABLE_PARTS];
	enum stridefib_feed_state state;
	bool has_complained;
	u64 rest_ms, retry_at, report_at, sweep_at, burst_at;
	size_t received;
	u8 input[INPUT_SIZE];
};

static u32 waiting_changes(const struct feed *feed)
{
	return feed->burst[0].count + feed->burst[1].count;
}

static void clear_bursts(struct feed *feed)
{
	burst_clear(&feed->burst[0], AF_INET);
	burst_clear(&feed->burst[1], AF_INET6);
}

static int send_bursts(struct feed *feed, struct error *error)
{
	int err = 0, i;

	for (i = 0; !err && i < TABLE_PARTS; i++)
		if (feed->burst[i].count)
			err = burst_send(&feed->burst[i], &feed->table.nl,
					 feed->table.request_size,
					 feed->table.name, error);
	clear_bursts(feed);
	return err;
}

static void hang_up(struct feed *feed)
{
	close(feed->session.socket);
	session_begin(&feed->session, -1, 0, NULL);
	feed->received = 0;
	feed->retry_at = now_ms() + MSEC_PER_SEC;
}

static void sweep_after(struct feed *feed, u32 stale_times)
{
	feed->sweep_at = now_ms() + MSEC_PER_SEC * feed->options->stale_seconds *
					    stale_times;
}

static int begin(struct feed *feed, u32 stale_times, struct error *error)
{
	if (fed_table_begin(&feed->table, error))
		return -1;
	feed->state = STRIDEFIB_FEED_STATE_CONNECTING;
	sweep_after(feed, stale_times);
	if (feed->table.stale)
		log_line("%u stale routes stay, for %llu s if the daemon does not return",
			 feed->table.stale,
			 (unsigned long long)feed->options->stale_seconds *
				 stale_times);
	return 0;
}

/* @error has why the session is over, and then any failure of the module's. */
static int lose_session(struct feed *feed, struct error *error)
{
	bool was_established = feed->session.state == SESSION_ESTABLISHED;
	bool was_ceased = feed->session.was_ceased;

	(was_established ? log_line : log_sparingly)("the session has ended: %s",
						     error->text);
	hang_up(feed);
	return was_established ?
		       send_bursts(feed, error) ?:
		       begin(feed, was_ceased ? 1 : CRASH_FACTOR, error) :
		       0;
}

static void dial(struct feed *feed)
{
	const struct feed_options *options = feed->options;
	struct sockaddr_in6 six = { AF_INET6, htons(options->port) };
	struct sockaddr_in four = { AF_INET, htons(options->port) };
	bool is_four = options->daemon.family == AF_INET;
	int fd = socket(options->daemon.family, SOCK_STREAM | SOCK_CLOEXEC, 0);
	struct timeval patience = { 1 };
	char text[PREFIX_TEXT_SIZE];

	address_to_bytes(&options->daemon,
			 is_four ? (void *)&four.sin_addr : &six.sin6_addr);
	session_begin(&feed->session, fd, options->metric, feed->burst);
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof(patience));
	if (fd >= 0 && !connect(fd,
				is_four ? (struct sockaddr *)&four :
					  (struct sockaddr *)&six,
				is_four ? sizeof(four) : sizeof(six)))
		return;
	if (!feed->has_complained)
		log_line("cannot reach the daemon at %s, port %u: %s; trying each second",
			 address_format(&options->daemon, text), options->port,
			 strerror(errno == EINPROGRESS ? ETIMEDOUT : errno));
	feed->has_complained = true;
	hang_up(feed);
}

static int receive(struct feed *feed, struct error *error)
{
	ssize_t size = recv(feed->session.socket, feed->input + feed->received,
			    sizeof(feed->input) - feed->received, 0);
	struct bytes input = { feed->input, feed->received + size };

	if (size <= 0)
		return fail(error, "%s",
			    size ? strerror(errno) :
				   "the daemon closed the connection");
	/* By Nagle's algorithm the daemon's next change would wait for a delayed ACK. */
	setsockopt(feed->session.socket, IPPROTO_TCP, TCP_QUICKACK, &(int){ 1 },
		   sizeof(int));
	if (!waiting_changes(feed))
		feed->burst_at = now_ms();
	if (session_take(&feed->session, &input, error))
		return -1;
	memmove(feed->input, input.next, input.left);
	feed->received = input.left;
	return 0;
}

static enum stridefib_feed_state state_of(const struct session *session)
{
	if (session->state != SESSION_ESTABLISHED)
		return STRIDEFIB_FEED_STATE_CONNECTING;
	return session->awaits[0] || session->awaits[1] ?
		       STRIDEFIB_FEED_STATE_RECEIVING :
		       STRIDEFIB_FEED_STATE_ESTABLISHED;
}

/* A daemon that was simply started sends End-of-RIB before it has heard its other peers. */
static void note_progress(struct feed *feed, enum stridefib_feed_state state)
{
	if (feed->state == STRIDEFIB_FEED_STATE_CONNECTING) {
		log_line("the session is up");
		feed->has_complained = false;
		sweep_after(feed, 1);
	}
	feed->state = state;
	if (state != STRIDEFIB_FEED_STATE_ESTABLISHED)
		return;
	if (feed->session.is_restarting)
		feed->sweep_at = min(feed->sweep_at, now_ms() + SETTLE_MS);
	feed->rest_ms = MSEC_PER_SEC;
	log_line("the daemon has sent its routes; %u others are stale",
		 feed->table.stale);
	if (!feed->table.is_attached)
		log_line("the table forwards nothing until 'stridefib attach' is run");
}

static int report(struct feed *feed, struct error *error)
{
	enum stridefib_feed_state state = state_of(&feed->session);
	u64 now = now_ms();

	if (state == feed->state && now < feed->report_at)
		return 0;
	if (send_bursts(feed, error) ||
	    fed_table_report(&feed->table, state, false, error))
		return -1;
	feed->report_at = now_ms() + MSEC_PER_SEC;
	if (state != feed->state)
		note_progress(feed, state);
	if (now < feed->sweep_at)
		return 0;
	feed->sweep_at = NEVER;
	if (!feed->table.stale)
		return 0;
	log_line("sweeping %u stale routes", feed->table.stale);
	return fed_table_report(&feed->table, state, true, error);
}

/* After a wait, in which the daemon sent something or nothing. Fails for the module alone. */
static int step(struct feed *feed, bool has_input, struct error *error)
{
	bool may_retry = now_ms() >= feed->retry_at;

	if (!feed->table.nl.socket && !may_retry)
		return 0;
	if (!feed->table.nl.socket && begin(feed, CRASH_FACTOR, error))
		return -1;
	if (feed->session.socket < 0 && may_retry)
		dial(feed);
	if (feed->session.socket >= 0 &&
	    ((has_input && receive(feed, error)) ||
	     session_keep_alive(&feed->session, error)))
		return lose_session(feed, error);
	if ((!has_input || burst_is_full(&feed->burst[0]) ||
	     burst_is_full(&feed->burst[1]) ||
	     now_ms() >= feed->burst_at + LONGEST_BURST_MS) &&
	    send_bursts(feed, error))
		return -1;
	return report(feed, error);
}

/* Only the daemon has all the routes, so it has to send them again. */
static int resynchronise(struct feed *feed, const struct error *error)
{
	bool is_gone = error->refusal == ENOENT || error->refusal == ENODEV;

	if (error->refusal == EBUSY || error->refusal == EPERM ||
	    error->refusal == EPROTOTYPE || error->refusal == EOPNOTSUPP)
		return -1;
	if (!is_gone)
		log_line("%s; resynchronising in %llu s", error->text,
			 (unsigned long long)(feed->rest_ms / MSEC_PER_SEC));
	else if (feed->table.nl.socket)
		log_line("the module was unloaded; resynchronising once it is back");
	session_cease(&feed->session, CEASE_RESET);
	hang_up(feed);
	clear_bursts(feed);
	fed_table_disconnect(&feed->table);
	if (!is_gone) {
		feed->retry_at = now_ms() + feed->rest_ms;
		feed->rest_ms = min(2 * feed->rest_ms, LONGEST_REST_MS);
	}
	return 0;
}

static int wait_ms(const struct feed *feed)
{
	if (!waiting_changes(feed))
		return MSEC_PER_SEC / 4;
	return waiting_changes(feed) < BURST_CHANGES ? 0 : BURST_GAP_MS;
}

static int serve(struct feed *feed, int signals, struct error *error)
{
	struct pollfd polled[] = { { -1, POLLIN }, { signals, POLLIN } };

	while (!polled[1].revents) {
		if (step(feed, polled[0].revents, error) &&
		    resynchronise(feed, error))
			return -1;
		polled[0] = (struct pollfd){ feed->session.socket, POLLIN };
		poll(polled, ARRAY_SIZE(polled), wait_ms(feed));
	}
	session_cease(&feed->session, CEASE_SHUTDOWN);
	log_line("stopping; the routes stay");
	return !feed->table.nl.socket ?
		       0 :
	       send_bursts(feed, error) ?:
		       fed_table_report(&feed->table, STRIDEFIB_FEED_STATE_STOPPED,
					false, error);
}

/* Until SIGTERM or SIGINT, or a failure that no retry can mend. */
int feed_run(const struct feed_options *options, struct error *error)
{
	static struct feed feed;
	sigset_t endings;
	int signals, err;

	sigemptyset(&endings);
	sigaddset(&endings, SIGTERM);
	sigaddset(&endings, SIGINT);
	sigprocmask(SIG_BLOCK, &endings, NULL);
	signals = signalfd(-1, &endings, SFD_CLOEXEC);
	if (signals < 0)
		return fail(error, "cannot wait for signals: %m");

	feed.options = options;
	feed.table.name = options->table;
	feed.session.socket = -1;
	feed.rest_ms = MSEC_PER_SEC;
	clear_bursts(&feed);
	err = begin(&feed, CRASH_FACTOR, error) ?: serve(&feed, signals, error);
	hang_up(&feed);
	fed_table_disconnect(&feed.table);
	free(feed.table.reply);
	burst_free(&feed.burst[0]);
	burst_free(&feed.burst[1]);
	close(signals);
	return err;
}
