# SPDX-License-Identifier: BSD-3-Clause

"""Listing a large table while the router works."""

import json
import socket

from scapy.layers.inet import IP, UDP
from scapy.layers.l2 import Ether

from streams import IPV4, STEADY, warm_up
from testnet import until
from testnet.process import TIMEOUT

SOURCES, GROUPS_EACH = 50, 2000
SESSIONS = SOURCES * GROUPS_EACH


def start_sessions(router, port):
    """Flooded ones, which cost no messages. Each source's fit the port's ring."""
    wire = port.peer.open_socket(socket.AF_PACKET, socket.SOCK_RAW)
    wire.bind((port.peer_name, 0))
    for source in range(1, SOURCES + 1):
        frame = bytes(Ether(src="02:00:00:00:00:99", dst="01:00:5e:00:00:01")
                      / IP(src=f"10.80.0.{source}", dst="239.200.0.0", id=GROUPS_EACH) / UDP())
        for group in range(GROUPS_EACH):
            # The ID falls as the group rises, so the checksum holds.
            wire.send(frame[:18] + (GROUPS_EACH - group).to_bytes(2, "big") + frame[20:32]
                      + group.to_bytes(2, "big") + frame[34:])
        until(lambda: router.show("fwd stats all")["sessions"] > source * GROUPS_EACH, "sessions")


def test_listing_100000_sessions_disturbs_no_refresh_and_no_stream(net):
    a, b = net.routers("a", "b")
    net.wire(a, b)
    source, sink = net.host("source", a), net.host("sink", b)
    crowd, _ = net.wire(b, net.host("crowd"), sources=["10.80.0.0/16"])
    b.ports["wire0"]["deny_groups"] = ["239.200.0.0/16"]
    a.configure(protocol={**STEADY, "refresh_interval_ms": 250})
    b.configure(protocol={"refresh_interval_ms": 600000, "flood": ["239.200.0.0/16"]},
                limits={"max_sessions": 2 * SESSIONS})
    net.start()
    warm_up(source, [sink], [IPV4])
    start_sessions(b, crowd)
    receiver = sink.receiver(IPV4)

    def replies():
        return a.show("counters")["replies_accepted"]

    listed = 0
    with source.sender(IPV4).streaming(rate=500) as sender, socket.socket(socket.AF_UNIX) as client:
        client.settimeout(TIMEOUT)
        client.connect(str(b.control_socket))
        client.sendall(b"show sessions\n")
        for piece, answer in enumerate(map(json.loads, client.makefile("rb"))):
            # No turn of the loop lasts longer than a slice, and refreshes are answered between.
            assert len(answer["result"]) <= 128
            listed += len(answer["result"])
            if piece % 300 == 0:
                before = replies()
                until(lambda: replies() > before, "b to answer a refresh")
            if not answer["more"]:
                break
    assert listed == SESSIONS + 1
    receiver.expect(range(sender.sent))
