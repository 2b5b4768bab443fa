# SPDX-License-Identifier: BSD-3-Clause

"""Flooding through NRL's nrlsmf, the program in NRLSMF. docs/reference/smf.md has the results."""

import os
import shutil

import pytest

from streams import GROUPS, IPV4, IPV6, STEADY, packets_to, warm_up
from testnet import PORT, until

PROGRAM = os.environ.get("NRLSMF")

pytestmark = pytest.mark.skipif(not PROGRAM, reason="NRLSMF does not name an nrlsmf program")


def start_nrlsmf(node, *commands):
    """Left alone it takes real-time priority, and binds and calls sockets in the machine's /tmp."""
    program = shutil.copy(PROGRAM, node.folder / "nrlsmf")
    return node.spawn("unshare", "--mount", "sh", "-c", 'mount -t tmpfs tmpfs /tmp && exec "$@"',
                      "sh", program, "boost", "off", *commands)


def line(net, *commands):
    """source - a - nrlsmf - c - sink, on one radio. A further sender is on nrlsmf's own LAN."""
    a, c = net.routers("a", "c")
    middle, outsider = net.host("middle"), net.host("outsider")
    net.radio((a, middle), (middle, c))
    net.wire(middle, outsider)
    outsider.run("ethtool", "-K", "eth0", "tx", "off")  # nrlsmf does not finish checksums
    source, sink = net.host("source", a), net.host("sink", c, join=GROUPS)
    nrlsmf = start_nrlsmf(middle, *commands, "cf", "eth0", "rpush", "eth1,eth0")
    net.start(protocol={**STEADY, "flood": GROUPS})
    warm_up(source, [sink], [IPV4])
    return source, outsider, sink, nrlsmf


def check_delivery(source, sink, group):
    """Identical, distinct, full-size and fragmented datagrams."""
    receiver, sender = sink.receiver(group), source.sender(group)
    datagrams = [b"beat"] * 10 + [bytes([n]) * size for size in (50, 1452, 4000) for n in range(5)]
    for count, data in enumerate(datagrams, 1):
        sender.socket.sendto(data, (group, PORT))
        until(lambda: len(receiver.messages) >= count, f"datagram {count} from {source}")
    assert receiver.payloads() == datagrams
    receiver.close()


def test_default_mode_carries_ipv4_and_does_not_know_the_ipv6_option(net):
    source, outsider, sink, nrlsmf = line(net)
    check_delivery(source, sink, IPV4)
    check_delivery(outsider, sink, IPV4)

    capture = sink.capture()
    source.sender(IPV6).send(5)
    until(lambda: nrlsmf.output.count("IPv6 pkt with no DPD identifier") >= 5, "the complaints")
    assert packets_to(capture, IPV6) == []


def test_hash_mode_carries_both_families(net):
    source, _, sink, _ = line(net, "hash", "MD5")
    for group in GROUPS:
        check_delivery(source, sink, group)
