// SPDX-License-Identifier: GPL-2.0

#include <sys/socket.h>

#include "log.h"
#include "session.h"
#include "update.h"

#define MARKER_SIZE 16
#define HEADER_SIZE 19
#define UNEXTENDED_SIZE 4096
#define VERSION 4
#define HOLD_SECONDS 180
#define AS_TRANS 23456
/* The IPv4 dummy address (RFC 7600), which is no router's identifier. */
#define IDENTIFIER 192, 0, 0, 8
#define CAPABILITIES_PARAMETER 2
#define EXTENDED_PARAMETERS 255
#define RESTART_STATE 0x80

enum {
	OPEN = 1,
	UPDATE,
	NOTIFICATION,
	KEEPALIVE,
	ROUTE_REFRESH
};

enum {
	MULTIPROTOCOL = 1,
	EXTENDED_NEXT_HOP = 5,
	EXTENDED_MESSAGE,
	GRACEFUL_RESTART = 64,
	FOUR_OCTET_AS,
};

/* A NOTIFICATION's code, and then its subcode. */
enum notice {
	NOT_SYNCHRONIZED = 0x101,
	BAD_MESSAGE_LENGTH,
	BAD_MESSAGE_TYPE,
	MALFORMED_OPEN = 0x200,
	UNSUPPORTED_VERSION,
	UNACCEPTABLE_HOLD_TIME = 0x206,
	MALFORMED_ATTRIBUTE_LIST = 0x301,
	HOLD_TIMER_EXPIRED = 0x400,
	UNEXPECTED_MESSAGE = 0x500,
	CEASE = 0x600,
	OUT_OF_RESOURCES = 0x608,
};

#define BYTES_OF_16(number) (u8)((number) >> 8), (u8)((number)&0xff)
#define SEND(session, type, ...)                                 \
	send_message(session, type, (const u8[]){ __VA_ARGS__ }, \
		     sizeof((const u8[]){ __VA_ARGS__ }))

/* A connection that has failed shows when it is read. */
static void send_message(struct session *session, u8 type, const u8 *body,
			 size_t size)
{
	u8 header[HEADER_SIZE] = { [0 ... MARKER_SIZE - 1] = 0xff,
				   BYTES_OF_16(HEADER_SIZE + size),
				   type };
	struct iovec parts[] = { { header, sizeof(header) },
				 { (u8 *)body, size } };

	sendmsg(session->socket,
		&(struct msghdr){ .msg_iov = parts,
				  .msg_iovlen = ARRAY_SIZE(parts) },
		MSG_NOSIGNAL | MSG_DONTWAIT);
	session->sent_at = now_ms();
}

static int refuse(struct session *session, enum notice notice, const char *what,
		  struct error *error)
{
	SEND(session, NOTIFICATION, BYTES_OF_16(notice));
	return fail(error, "the daemon sent %s", what);
}

/* Its graceful restart names no family, and so only asks for End-of-RIB. */
static void send_open(struct session *session, u32 as)
{
	const u8 capabilities[] = {
		MULTIPROTOCOL,
		4,
		0,
		1,
		0,
		1,
		MULTIPROTOCOL,
		4,
		0,
		2,
		0,
		1,
		EXTENDED_NEXT_HOP,
		6,
		0,
		1,
		0,
		1,
		0,
		2,
		EXTENDED_MESSAGE,
		0,
		GRACEFUL_RESTART,
		2,
		0,
		0,
		FOUR_OCTET_AS,
		4,
		BYTES_OF_16(as >> 16),
		BYTES_OF_16(as),
	};
	u8 open[12 + sizeof(capabilities)] = {
		VERSION,
		BYTES_OF_16(as > U16_MAX ? AS_TRANS : as),
		BYTES_OF_16(HOLD_SECONDS),
		IDENTIFIER,
		2 + sizeof(capabilities),
		CAPABILITIES_PARAMETER,
		sizeof(capabilities),
	};

	memcpy(open + sizeof(open) - sizeof(capabilities), capabilities,
	       sizeof(capabilities));
	send_message(session, OPEN, open, sizeof(open));
	send_message(session, KEEPALIVE, NULL, 0);
}

static bool take_capabilities(struct session *session, struct bytes list, u32 *as)
{
	while (list.left) {
		u32 code = take_number(&list, 1);
		struct bytes value = take_bytes(&list, take_number(&list, 1));
		int family;

		if (code == MULTIPROTOCOL) {
			u32 afi = take_number(&value, 2);

			family = bgp_family(afi, (u8)take_number(&value, 2));
			if (family)
				session->awaits[family == AF_INET6] = true;
		} else if (code == GRACEFUL_RESTART) {
			session->is_restarting = take_number(&value, 1) &
						 RESTART_STATE;
		} else if (code == FOUR_OCTET_AS) {
			*as = take_number(&value, 4);
			session->as_size = 4;
		}
		list.overrun |= value.overrun;
	}
	return !list.overrun;
}

static bool take_parameters(struct session *session, struct bytes body, u32 *as)
{
	size_t size = take_number(&body, 1), length_size = 1;

	/* RFC 9072. */
	if (size && body.left && *body.next == EXTENDED_PARAMETERS) {
		take_number(&body, 1);
		length_size = 2;
		size = take_number(&body, length_size);
	}
	if (size != body.left)
		return false;
	while (body.left) {
		u32 type = take_number(&body, 1);
		struct bytes value = take_bytes(&body,
						take_number(&body, length_size));

		if (type == CAPABILITIES_PARAMETER &&
		    !take_capabilities(session, value, as))
			return false;
	}
	return !body.overrun;
}

static int take_open(struct session *session, struct bytes body,
		     struct error *error)
{
	u32 version = take_number(&body, 1), as = take_number(&body, 2);
	u64 hold = take_number(&body, 2);

	take_bytes(&body, 4); /* its identifier */
	if (version != VERSION) {
		SEND(session, NOTIFICATION, BYTES_OF_16(UNSUPPORTED_VERSION), 0,
		     VERSION);
		return fail(error, "the daemon speaks version %u of BGP", version);
	}
	if (!take_parameters(session, body, &as))
		return refuse(session, MALFORMED_OPEN, "a malformed OPEN", error);
	if (hold && hold < 3)
		return refuse(session, UNACCEPTABLE_HOLD_TIME,
			      "a hold time under 3 seconds", error);
	session->awaits[0] |= !session->awaits[1];
	session->hold_ms = min_t(u64, hold, HOLD_SECONDS) * MSEC_PER_SEC;
	session->state = SESSION_OPENED;
	send_open(session, as);
	return 0;
}

/* With nothing to announce, End-of-RIB is all that the feed says of routes. */
static void establish(struct session *session)
{
	session->state = SESSION_ESTABLISHED;
	if (session->awaits[0])
		SEND(session, UPDATE, 0, 0, 0, 0);
	if (session->awaits[1])
		SEND(session, UPDATE, 0, 0, 0, 6, 0x80, 15, 3, 0, 2, 1);
}

static int take_notification(struct session *session, struct bytes body,
			     struct error *error)
{
	u32 code = take_number(&body, 1), subcode = take_number(&body, 1);

	session->was_ceased = code == CEASE >> 8;
	return fail(error, "the daemon ended it with %s %u/%u",
		    session->was_ceased ? "Cease" : "the error", code, subcode);
}

static int take_message(struct session *session, u8 type, struct bytes body,
			struct error *error)
{
	if (type == NOTIFICATION)
		return take_notification(session, body, error);
	if (type == OPEN && session->state == SESSION_CONNECTED)
		return take_open(session, body, error);
	if (type == KEEPALIVE && session->state == SESSION_OPENED)
		establish(session);
	if (type == OPEN || session->state != SESSION_ESTABLISHED)
		return refuse(session, UNEXPECTED_MESSAGE + 1 + session->state,
			      "a message out of turn", error);
	if (type != UPDATE || !update_take(session, body, error))
		return 0;
	SEND(session, NOTIFICATION,
	     BYTES_OF_16(error->no_memory ? OUT_OF_RESOURCES :
					    MALFORMED_ATTRIBUTE_LIST));
	return -1;
}

static int check_header(struct session *session, struct bytes marker,
			size_t size, u8 type, struct error *error)
{
	static const struct {
		u16 least, most;
	} sizes[] = {
		[OPEN] = { 29, UNEXTENDED_SIZE },
		[UPDATE] = { 23, U16_MAX },
		[NOTIFICATION] = { 21, U16_MAX },
		[KEEPALIVE] = { HEADER_SIZE, HEADER_SIZE },
		[ROUTE_REFRESH] = { HEADER_SIZE, U16_MAX },
	};

	if (take_number(&marker, 8) != U64_MAX ||
	    take_number(&marker, 8) != U64_MAX)
		return refuse(session, NOT_SYNCHRONIZED,
			      "something that is not BGP", error);
	if (!type || type >= ARRAY_SIZE(sizes)) {
		SEND(session, NOTIFICATION, BYTES_OF_16(BAD_MESSAGE_TYPE), type);
		return fail(error,
			    "the daemon sent a message of the unknown type %u",
			    type);
	}
	if (size < sizes[type].least || size > sizes[type].most) {
		SEND(session, NOTIFICATION, BYTES_OF_16(BAD_MESSAGE_LENGTH),
		     BYTES_OF_16(size));
		return fail(error,
			    "the daemon sent a message of type %u with %zu bytes",
			    type, size);
	}
	return 0;
}

/* Takes the whole messages at the front of @input. */
int session_take(struct session *session, struct bytes *input, struct error *error)
{
	session->heard_at = now_ms();
	while (input->left >= HEADER_SIZE) {
		struct bytes rest = *input,
			     marker = take_bytes(&rest, MARKER_SIZE), body;
		size_t size = take_number(&rest, 2);
		u8 type = take_number(&rest, 1);

		if (check_header(session, marker, size, type, error))
			return -1;
		body = take_bytes(&rest, size - HEADER_SIZE);
		if (body.overrun)
			break;
		*input = rest;
		if (take_message(session, type, body, error))
			return -1;
	}
	return 0;
}

/* To be called each second or so, when all that has arrived has been taken. */
int session_keep_alive(struct session *session, struct error *error)
{
	u64 now = now_ms();

	if (!session->hold_ms)
		return 0;
	if (now > session->heard_at + session->hold_ms)
		return refuse(session, HOLD_TIMER_EXPIRED,
			      "nothing for its whole hold time", error);
	if (session->state != SESSION_CONNECTED &&
	    now >= session->sent_at + session->hold_ms / 4)
		send_message(session, KEEPALIVE, NULL, 0);
	return 0;
}

/* The daemon speaks first, since its AS is to be ours. */
void session_begin(struct session *session, int socket, u32 metric,
		   struct burst *burst)
{
	*session = (struct session){
		socket,
		metric,
		burst,
		.as_size = 2,
		.hold_ms = HOLD_SECONDS * MSEC_PER_SEC,
		.heard_at = now_ms(),
	};
}

void session_cease(struct session *session, enum cease why)
{
	SEND(session, NOTIFICATION, BYTES_OF_16(CEASE | why));
}
