# SPDX-License-Identifier: GPL-2.0
"""bgpdump_routes.py FILE [PEER]: what "stridefib convert" must print, going by bgpdump."""

import ipaddress
import re
import subprocess
import sys

ESTABLISHED = "6"
NO_NEXT_HOP = ("255.255.255.255", "0.0.0.0", "::", "")

lines = subprocess.run(["bgpdump", "-m", sys.argv[1]], capture_output=True, text=True).stdout
offers = {}
for line in lines.splitlines():
    form, _, verb, peer, _, *rest = line.split("|")
    if "LOCAL" in form or sys.argv[2:] not in ([], [peer]):
        continue
    if verb == "STATE":
        if rest[0] == ESTABLISHED != rest[1]:
            for net in offers:
                offers[net] = {key: said for key, said in offers[net].items() if key[0] != peer}
        continue

    known = offers.setdefault(ipaddress.ip_network(rest.pop(0), strict=False), {})
    key = peer, rest.pop(0) if form.endswith("_AP") else "0"
    if verb == "W" or rest[2] in NO_NEXT_HOP:
        known.pop(key, None)
    else:
        # A set is one word, and a confederation's part counts for nothing.
        known[key] = len(re.sub(r"[(\[].*?[)\]]", "", rest[0]).split()), rest[2]

for net in sorted(offers, key=lambda net: (net.version, net.network_address, net.prefixlen)):
    if offers[net]:
        print(net, "via", min(offers[net].values(), key=lambda said: said[0])[1])
