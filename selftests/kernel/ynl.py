# SPDX-License-Identifier: GPL-2.0
"""Use every operation of the spec. Prints NAME, WANTED and GOT, between tabs."""

import errno
import importlib
import socket
import struct
import subprocess
import sys

import yaml

# The one in Python takes seconds under emulation.
yaml.SafeLoader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)

kernel, spec, sink = sys.argv[1:]
sys.path.insert(0, f"{kernel}/tools/net/ynl")
lib = importlib.import_module("lib")
schema = f"{kernel}/Documentation/netlink/genetlink-legacy.yaml"
ynl = lib.YnlFamily(spec, schema)

TABLE = {"table": "edge"}
LEFT = socket.if_nametoindex("left")
used = set()


def packed(text):
    return socket.inet_pton(socket.AF_INET6 if ":" in text else socket.AF_INET, text)


def route(dst, length, **more):
    return {"dst": packed(dst), "dst-len": length, **more}


def do(operation, attributes):
    used.add(operation)
    return ynl.do(operation, attributes)


def check(name, wanted, got):
    print(name, repr(wanted), repr(got), sep="\t")


via = route("10.0.0.0", 8, type="unicast", gateway=packed("192.0.2.2"), ifindex=LEFT)
drop = route("3fff::", 20, type="prohibit")
plan = {"family": socket.AF_INET, "engine": "fixed", "strides": bytes([5, 3])}

do("load-begin", TABLE)
do("load-abort", {})
do("load-begin", TABLE)
do("load-add", {"route": [via, drop], "plan": [plan]})
do("load-commit", {})
check("dump", [{"route": [via, drop]}], ynl.dump("route-get", TABLE))

do("attach", {**TABLE, "ifindex": [LEFT]})
do("attach", TABLE)
table = do("table-get", TABLE)
inet = table["trie"][0]
check("table", ("edge", True, [LEFT]), (table["table"], table["all-devices"], table["ifindex"]))
check("trie", ("fixed", 1, 1, 2, 40, 160),
      tuple(inet[key] for key in ("engine", "routes", "nexthops", "levels", "units", "bytes")))
check("strides", bytes([5, 3]), inet["strides"])
check("counters", ["forwarded", "dropped", "passed"], list(table["counters"]))
check("list of tables", ["edge"], [each["table"] for each in ynl.dump("table-get", {})])

check("longest match", {"route": [via]},
      do("route-get", {**TABLE, "address": [packed("10.1.2.3")]}))
check("exact match", {"route": [drop]}, do("route-get", {**TABLE, "route": [route("3fff::", 20)]}))
do("route-change", {**TABLE, "route": [route("3fff::", 20, op="del"),
                                       route("10.0.0.0", 8, op="replace", type="blackhole")]})
check("lookup", {"route": [route("10.1.2.3", 32, type="blackhole"), route("3fff::1", 128)]},
      do("lookup", {**TABLE, "address": [packed("10.1.2.3"), packed("3fff::1")]}))

try:
    do("table-flush", {"table": "other"})
    refusal = None
except lib.NlError as error:
    refusal = error.error, error.nl_msg.extack
check("extended ack", (errno.ENOENT, {"msg": "No such table", "bad-attr": ".table"}), refusal)

paths = [{"gateway": packed(f"192.0.2.{n}"), "ifindex": LEFT, "weight": n} for n in (2, 3)]
do("route-change", {**TABLE, "route": [route("11.0.0.0", 8, path=paths, mtu=1400)]})
check("a lookup gives all paths",
      {"route": [route("11.0.0.1", 32, type="unicast", mtu=1400, path=paths)]},
      do("lookup", {**TABLE, "address": [packed("11.0.0.1")]}))

do("load-begin", TABLE)
root = bytes(16) + bytes([0, 6])
do("load-add", {"plan": [{"family": socket.AF_INET, "engine": "variable", "nodes": root}]})
do("load-optimize", {})
check("a root of 6 bits, and below it the local rule", 2 ** 6 + 2 ** 2,
      do("table-get", TABLE)["trie"][0]["units"])

do("load-begin", TABLE)
do("load-add", {"route": [route("12.0.0.0", 8, device="later", unchecked=True)]})
check("a load's dead routes", {"family": int(socket.AF_INET), "own": 1, "dead": 1},
      do("load-check", {})["trie"][0])

listener = lib.YnlFamily(spec, schema)
listener.ntf_subscribe("monitor")
far = route("12.0.0.0", 8, type="unicast", gateway=packed("172.16.0.1"), ifindex=LEFT,
            onlink=True)
do("load-begin", TABLE)
do("batch-add", {"route": [far]})
do("batch-commit", {})
listener.check_ntf()
used.add("event")
check("a batch is announced", [{**TABLE, "event": "add", "route": [far]}],
      [each["msg"] for each in listener.async_msg_queue])

listener.async_msg_queue.clear()
do("attach", {**TABLE, "in-shadow": True})
listener.check_ntf()
check("so is a shadow", [{**TABLE, "event": "attach", "in-shadow": True}],
      [each["msg"] for each in listener.async_msg_queue])
subprocess.run(["nsenter", f"--net={sink}", "probe", "to=12.0.0.1 from=198.51.100.2",
                "to=13.0.0.1"], check=True, stdout=subprocess.DEVNULL)
table = do("table-get", TABLE)
shadow = table["shadow"]
check("its devices are apart from those that route",
      ([{"all-devices": True, "in-shadow": True}, {"ifindex": [LEFT], "in-shadow": True}], set()),
      (table["attachment"], {"all-devices", "ifindex"} & set(table)))
check("its counters", (1, 1, 1, 1),
      tuple(each[key] for each in (shadow, table["counters"]) for key in ("compared", "differed")))
check("its reasons", [{"reason": "no-route", "packets": 1}],
      [each for each in shadow["left"] if each["reason"] != "local"])
[difference] = shadow["difference"]
check("the packet that differed", (True, socket.if_nametoindex("in"), "198.51.100.2", "12.0.0.1"),
      (difference["age"] < 60, difference["ifindex"],
       socket.inet_ntoa(difference["src"]), socket.inet_ntoa(difference["dst"])))
check("the table's answer", ("forward", LEFT, far["gateway"], 1500),
      tuple(difference["table"][key] for key in ("verdict", "ifindex", "gateway", "mtu")))
check("the kernel's", {"verdict": "unreachable"}, difference["kernel"])

do("detach", TABLE)
do("table-flush", TABLE)
do("follow", {**TABLE, "kernel-table": 254})
follow = do("table-get", TABLE)["follow"]
check("follow, with the packet that the shadow left",
      (254, "in-step", [{"reason": "local", "routes": 1, "packets": 0},
                        {"reason": "no-route", "routes": 0, "packets": 1}]),
      (follow["kernel-table"], follow["state"], follow["left"]))
check("what is left to the kernel",
      [{"route": [route("fe80::", 64, type="kernel", reason="local")]}],
      ynl.dump("route-get", {**TABLE, "only-kernel": True}))
do("follow", {**TABLE, "all-tables": True})
check("follow all", [("edge", 254, True, None), ("kernel-253", 253, None, True)],
      [(each["table"], *map(each["follow"].get, ("kernel-table", "all-tables", "automatic")))
       for each in ynl.dump("table-get", {})])
do("route-change", {**TABLE, "route": [far]})
do("attach", TABLE)
check("the next hop of a route", [(LEFT, 1)],
      [(each["ifindex"], each["routes"]) for each in
       (reply["nexthop"] for reply in ynl.dump("nexthop-get", TABLE))
       if each.get("gateway") == far["gateway"]])
used.add("nexthop-get")
LIST = {"table": "list"}
do("load-begin", {**LIST, "block-list": True})
do("load-add", {"route": [route("13.0.0.0", 8, type="prohibit")]})
do("load-commit", {})
do("attach", {**LIST, "match": "source"})
check("a block list has a match", [{"all-devices": True, "match": "source"}],
      do("table-get", LIST)["attachment"])
packet = {"address": socket.inet_aton("12.0.0.1")}
why = do("explain", {**packet, "source": socket.inet_aton("13.0.0.1")})
check("which explain gives", ("list", "source", "prohibit"),
      (why["table"], why["match"], why["answer"]["verdict"]))
why = do("explain", packet)
check("or else the rule and the route", ("edge", 32766, 254, far["gateway"]),
      (why["table"], why["rule"], why["kernel-table"], why["answer"]["gateway"]))
FED = {"table": "fed"}
do("feed", {**FED, "feed-begin": True})
state = do("feed", {**FED, "family": socket.AF_INET, "feed-state": "established",
                    "route": [route("0.0.0.0", 0, type="blackhole")],
                    "feed-changes": [struct.pack("=HH4s", 8, 1, packed("14.0.0.0"))]})
check("a feed makes a route",
      ("established", 0, [{"route": [route("14.0.0.0", 8, fed=True, type="blackhole")]}]),
      (state["feed-state"], state["feed-stale"], ynl.dump("route-get", FED)))
check("which the next session finds stale", 1,
      do("feed", {**FED, "feed-begin": True, "feed-state": "connecting"})["feed-stale"])
do("table-destroy", FED)
do("table-destroy", LIST)
do("table-destroy", TABLE)
check("no table is left", [], ynl.dump("table-get", {}))
check("every operation was used", sorted(ynl.msgs), sorted(used))
