# SPDX-License-Identifier: GPL-2.0
"""make_mrt.py FORM: seeded random MRT on standard output, in each form of RFC 6396 and 8050."""

import ipaddress
import random
import sys
from struct import pack

form = sys.argv[1]
add_path = "addpath" in form
# With "-unmarked" after it, a form has the same routes, but its records do not say add-path.
marked = add_path and "-unmarked" not in form
rng = random.Random(form.replace("-unmarked", ""))
peers = [ipaddress.ip_address(text) for text in ("192.0.2.1", "192.0.2.2", "2001:db8::1")]


def random_net(version):
    """Its bytes go on past its length, with bits that mean nothing."""
    size, first = (4, 10) if version == 4 else (16, 0x3f)
    return bytes([first]) + rng.randbytes(size - 1), rng.randint(8, 8 * size)


nets = {version: [random_net(version) for _ in range(60)] for version in (4, 6)}


def afi(version):
    return 1 if version == 4 else 2


def record(kind, subtype, body):
    sys.stdout.buffer.write(pack("!IHHI", 1700000000, kind, subtype, len(body)) + body)


def counted(data):
    return pack("!H", len(data)) + data


def attribute(kind, value):
    if len(value) > 255 or rng.random() < 0.3:
        return pack("!BB", 0x50, kind) + counted(value)
    return pack("!BBB", 0x40, kind, len(value)) + value


def as_path(as_size):
    def segment(kind):
        count = rng.randint(1, 4)
        return bytes([kind, count]) + b"".join(
            rng.randint(1, 65000).to_bytes(as_size, "big") for _ in range(count))

    return attribute(1, b"\0") + attribute(2, segment(2) + segment(1) * rng.randint(0, 1))


def nexthop(version):
    if version == 4:
        return bytes([198, 51, 100, rng.randint(1, 9)])
    nh = ipaddress.ip_address(f"2001:db8:f::{rng.randint(1, 9)}").packed
    return nh + ipaddress.ip_address("fe80::1").packed * rng.randint(0, 1)


def reach(version, prefixes=None):
    nh = nexthop(version)
    if version == 4:
        return attribute(3, nh)
    if prefixes is None:
        return attribute(14, bytes([len(nh)]) + nh)
    return attribute(14, pack("!HBB", 2, 1, len(nh)) + nh + b"\0" + prefixes)


def prefix(net):
    return bytes([net[1]]) + net[0][:(net[1] + 7) // 8]


def path_id(number):
    return pack("!I", number) if add_path else b""


def some_prefixes(version):
    return b"".join(path_id(rng.randint(1, 2)) + prefix(net)
                    for net in rng.sample(nets[version], rng.randint(1, 3)))


def table_dump():
    for peer in peers:
        for address, length in nets[peer.version]:
            attributes = as_path(2) + reach(peer.version, prefix((address, length)))
            record(12, afi(peer.version), bytes(4) + address + bytes([length, 1]) + bytes(4) +
                   peer.packed + pack("!H", 64500) + counted(attributes))


def table_dump_v2():
    index = b"".join(bytes([2 | (peer.version == 6)]) + bytes(4) + peer.packed + pack("!I", 70000)
                     for peer in peers)
    record(13, 1, bytes(4) + counted(b"view") + pack("!H", len(peers)) + index)
    for version, subtype in (4, 2), (6, 4):
        for net in nets[version]:
            entries = [pack("!HI", peer, 0) + path_id(path) + counted(as_path(4) + reach(version))
                       for peer in rng.sample(range(3), 2) for path in range(1, 2 + add_path)]
            record(13, subtype + 6 * marked,
                   bytes(4) + prefix(net) + pack("!H", len(entries)) + b"".join(entries))


def update(version, as_size):
    gone, added = some_prefixes(version), some_prefixes(version)
    if rng.random() < 0.4:
        if version == 4:
            return counted(gone) + counted(b"")
        return counted(b"") + counted(attribute(15, pack("!HB", 2, 1) + gone))
    return counted(b"") + counted(as_path(as_size) + reach(version, added)) + added * (version == 4)


def updates():
    as_size = 2 if "as2" in form else 4
    kind, microseconds = (17, bytes(4)) if "extended" in form else (16, b"")
    for step in range(600):
        peer = rng.choice(peers)
        start = microseconds + bytes(2 * as_size + 2) + pack("!H", afi(peer.version))
        start += peer.packed * 2
        if step % 250 == 249:
            record(kind, 0 if as_size == 2 else 5, start + pack("!HH", 6, 1))
            continue
        body = update(rng.choice((4, 6)), as_size)
        subtype = {2: (1, 8), 4: (4, 9)}[as_size][marked]
        record(kind, subtype, start + b"\xff" * 16 + pack("!HB", 19 + len(body), 2) + body)


def one_update(attributes, prefixes, withdrawn=b""):
    body = counted(withdrawn) + counted(attributes) + prefixes
    record(16, 4, bytes(10) + pack("!H", 1) + peers[0].packed * 2 +
           b"\xff" * 16 + pack("!HB", 19 + len(body), 2) + body)


if form == "odd":
    via = attribute(3, bytes([198, 51, 100, 1]))
    one_update(via, b"\x00\x08\x0a")  # 0/0 and 10/8, which could be a path identifier's start
    one_update(as_path(4), b"\x08\x0b")  # 11/8, with no next nh
if form == "damaged":
    via = attribute(3, bytes([198, 51, 100, 1]))
    one_update(via, b"\x08\x0a")
    one_update(via, b"\x08\x0b\x21\x0c", withdrawn=b"\x08\x0a")  # then a /33
    record(99, 0, b"of no known type")
    one_update(via, b"\x08\x0d")
if "dump1" in form:
    table_dump()
if "dump2" in form:
    table_dump_v2()
if "updates" in form:
    updates()
