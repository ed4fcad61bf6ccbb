#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""connected.py ADDRESS COMMAND...

Print the link by which one connected socket sends, at first and after each command.
"""

import socket
import subprocess
import sys

SO_MTU = {socket.AF_INET: (socket.IPPROTO_IP, 14), socket.AF_INET6: (socket.IPPROTO_IPV6, 24)}
MSG_PROBE = 0x10  # route it, but do not send it
# The links are told apart by their MTUs.
LINKS = {1400: "left", 1500: "right"}

address, *commands = sys.argv[1:]
family = socket.AF_INET6 if ":" in address else socket.AF_INET
subprocess.run("ip link set left mtu 1400".split(), check=True)
sender = socket.socket(family, socket.SOCK_DGRAM)
sender.connect((address, 9))
links = []
for command in ["true", *commands]:
    # "show" waits for the module's worker, which ends IPv6's dsts once for many changes.
    subprocess.run(f"{command} && stridefib show >/dev/null", shell=True, check=True)
    sender.send(b"x", MSG_PROBE)
    links.append(LINKS[sender.getsockopt(*SO_MTU[family])])
print(*links)
