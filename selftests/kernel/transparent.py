#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""transparent.py ROUTER SINK ADDRESS...

From the namespace SINK, begin a TCP and a UDP flow to each address with TOS 0x10, and go
on without. Print what a transparent socket in ROUTER then receives.
"""

import ctypes
import socket
import sys

IPV6_TRANSPARENT = 75
PORT = 4000
HANG_SECONDS = 20


def socket_in(namespace, address, kind):
    with open(namespace) as file:
        assert ctypes.CDLL(None).setns(file.fileno(), 0) == 0
    made = socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET, kind)
    made.settimeout(HANG_SECONDS)
    return made


def set_tos(client, tos):
    if client.family == socket.AF_INET:
        client.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, tos)
    else:
        client.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_TCLASS, tos)


def later_data(router, sink, address, kind):
    proxy = socket_in(router, address, kind)
    proxy.setsockopt(socket.IPPROTO_IP, socket.IP_TRANSPARENT, 1)
    if proxy.family == socket.AF_INET6:
        proxy.setsockopt(socket.IPPROTO_IPV6, IPV6_TRANSPARENT, 1)
    proxy.bind((address, PORT))
    if kind == socket.SOCK_STREAM:
        proxy.listen()

    client = socket_in(sink, address, kind)
    client.bind(("2001:db8:f::2" if ":" in address else "198.51.100.2", 0))
    set_tos(client, 0x10)
    client.connect((address, PORT))
    if kind == socket.SOCK_STREAM:
        proxy = proxy.accept()[0]
        proxy.settimeout(HANG_SECONDS)
    else:
        proxy.connect(client.getsockname())
    client.send(b"first")
    proxy.recv(5)
    set_tos(client, 0)
    client.send(b"later")
    try:
        return proxy.recv(5).decode()
    except OSError as error:
        return error


for address in sys.argv[3:]:
    for name, kind in ("TCP", socket.SOCK_STREAM), ("UDP", socket.SOCK_DGRAM):
        print(name, address, later_data(*sys.argv[1:3], address, kind))
