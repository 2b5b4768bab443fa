# SPDX-License-Identifier: BSD-3-Clause

"""Whatever a host sends reaches each member once and unchanged."""

import socket
import struct
import time

import pytest
from scapy.layers.inet import ICMP, IP, UDP, IPOption_NOP, IPOption_Router_Alert, IPOption_RR
from scapy.layers.inet6 import (HBHOptUnknown, ICMPv6EchoRequest, IPv6, IPv6ExtHdrDestOpt,
                                IPv6ExtHdrFragment, IPv6ExtHdrHopByHop, IPv6ExtHdrRouting,
                                RouterAlert)
from scapy.packet import Raw

from streams import (GROUPS, IPV4, IPV6, STEADY, TwoPaths, framed, header, invariant, packets_to,
                     udp, warm_up)
from testnet import PORT, until
from testnet.traffic import Collector, family_of, payload

PGM, EXPERIMENT = 113, 253
SKIPPED_OPTION = 0x1e  # experimental, and ignored by hosts that do not know it
FULL_IPV6 = 1500 - 48


def ipv4_datagrams(source):
    """Each has its place in the list as its number, and a UDP socket must accept it."""
    def ip(**fields):
        return header(source, IPV4, **fields)

    return [
        ip(id=0, flags="DF") / udp(0),
        ip(id=0, flags="DF") / udp(1, 1472),
        ip() / udp(2, chksum=0),
        ip(options=[IPOption_Router_Alert()]) / udp(3),
        ip(options=[IPOption_NOP(), IPOption_RR(routers=["0.0.0.0"] * 9)]) / udp(4, 1432),
        ip(tos=0xb9) / udp(5),
        ip(ttl=255) / udp(6, 8),
    ]


def ipv6_datagrams(source):
    def ip(**fields):
        return header(source, IPV6, **fields)

    def hop_by_hop(length):
        return IPv6ExtHdrHopByHop(
            options=[HBHOptUnknown(otype=SKIPPED_OPTION, optdata=bytes(range(length)))])

    return [
        ip() / IPv6ExtHdrHopByHop(options=[RouterAlert(value=1)]) / udp(0),
        ip() / IPv6ExtHdrHopByHop() / udp(1),
        ip() / hop_by_hop(204) / udp(2, 1000),
        ip() / hop_by_hop(4) / udp(3, FULL_IPV6 - 8),
        ip() / IPv6ExtHdrDestOpt() / udp(4),
        ip() / hop_by_hop(4) / IPv6ExtHdrDestOpt() / IPv6ExtHdrFragment(id=7) / udp(5),
        ip(tc=0xb9, fl=0xabcde) / udp(6),
        ip(ttl=255) / udp(7, 8),
        # The largest that the mesh can number, and the two ends of those that it cannot.
        ip() / udp(8, FULL_IPV6 - 8),
        ip() / udp(9, FULL_IPV6 - 7),
        ip() / udp(10, FULL_IPV6),
    ]


def other_protocols():
    """(protocol, bytes) that only a raw socket takes. IPsec's differ in their numbers alone."""
    def esp(number):
        return struct.pack("!II", 0x100, number) + bytes(64)

    def ah(number):
        return struct.pack("!BBHII", EXPERIMENT, 4, 0, 0x100, number) + bytes(12 + 64)

    return [(PGM, payload(0, 200)), (EXPERIMENT, b"x"),
            *((socket.IPPROTO_ESP, esp(number)) for number in (1, 2, 3)),
            *((socket.IPPROTO_AH, ah(number)) for number in (1, 2, 3))]


def carrying(source, group, protocol, data):
    fields = {"nh": protocol} if group == IPV6 else {"proto": protocol, "id": 0}
    return header(source, group, **fields) / Raw(data)


def odd_packets(source, group):
    empty = header(source, group) / UDP(sport=PORT, dport=9)
    if group == IPV4:
        return [empty, carrying(source, group, EXPERIMENT + 1, b""), header(source, group) / ICMP()]
    return [empty, carrying(source, group, socket.IPPROTO_NONE, b""),
            header(source, group) / ICMPv6EchoRequest(),
            header(source, group) / IPv6ExtHdrRouting(type=253) / UDP(dport=9),
            header(source, group) / UDP(sport=PORT, dport=9, chksum=0)]


def check_unusual_packets(mesh, group):
    source = mesh.source
    datagrams = (ipv4_datagrams if group == IPV4 else ipv6_datagrams)(source)
    others = other_protocols()
    packets = [*datagrams, *(carrying(source, group, *other) for other in others),
               *odd_packets(source, group)]
    receivers = mesh.receivers(group)
    captures = [sink.capture() for sink in mesh.sinks]
    raw = {protocol: Collector(mesh.sinks[0].open_socket(family_of(group), socket.SOCK_RAW,
                                                         protocol))
           for protocol in dict(others)}

    source.inject(*(framed(source, packet).ljust(80, b"\xa5") for packet in packets))
    mesh.settle(group)
    for capture in captures:
        arrived = packets_to(capture, group)
        assert sorted(map(invariant, arrived)) == sorted(invariant(bytes(p)) for p in packets)
        assert not any(packet.endswith(b"\xa5" * 4) for packet in arrived)
        if group == IPV4:
            assert {IP(p).id for p in arrived if p[9] == socket.IPPROTO_AH} == {0}  # AH covers it
    for receiver in receivers:
        receiver.expect(range(len(datagrams)))
        receiver.close()
    for protocol, collector in raw.items():
        skip = 20 if group == IPV4 else 0
        assert sorted(message.data[skip:] for message in collector.messages) == \
            sorted(data for kind, data in others if kind == protocol)
        collector.close()


def check_identical_datagrams(mesh, group):
    receivers = mesh.receivers(group)
    sender = mesh.source.sender(group)
    datagrams = [b"beat"] * 50 + [bytes(1400)] * 50
    for data in datagrams:
        sender.socket.sendto(data, (group, PORT))
    mesh.settle(group)
    for receiver in receivers:
        assert sorted(receiver.payloads()) == sorted(datagrams)
        receiver.close()


def test_unusual_and_identical_packets_cross_redundant_paths(net):
    mesh = TwoPaths(net)
    net.start(protocol=STEADY)
    warm_up(mesh.source, mesh.sinks)
    for group in GROUPS:
        check_unusual_packets(mesh, group)
        check_identical_datagrams(mesh, group)
        assert mesh.junction.session(group)["duplicates"] >= 100


def two_wires(net):
    """Flooded groups cross both wires, so that b gets each packet twice."""
    a, b = net.routers("a", "b")
    net.wire(a, b)
    net.wire(a, b)
    source, sink = net.host("source", a), net.host("sink", b)
    net.start(protocol={**STEADY, "flood": GROUPS})
    warm_up(source, [sink])
    return source, sink, b


def test_identical_datagrams_outlast_the_numbers(net):
    source, sink, b = two_wires(net)
    window, total = 300, 66000
    streams = [(source.sender(group).socket, sink.receiver(group), group) for group in GROUPS]
    for sent in range(window, total + 1, window):
        for sock, _, group in streams:
            for _ in range(window):
                sock.sendto(b"beat", (group, PORT))
        until(lambda: all(len(receiver.messages) >= sent for _, receiver, _ in streams),
              f"{sent} datagrams")
    for _, receiver, group in streams:
        until(lambda: b.session(group)["duplicates"] >= total, "the copies")
        assert receiver.payloads() == [b"beat"] * total


def test_heartbeats_seconds_apart(net):
    """Even those that leave IPv6 no room for a number. Back to back, these are counted."""
    source, sink, b = two_wires(net)
    beats = [b"beat", bytes(FULL_IPV6)]
    streams = [(source.sender(group).socket, sink.receiver(group), group) for group in GROUPS]
    for count in 1, 2:
        for sock, receiver, group in streams:
            for data in beats:
                sock.sendto(data, (group, PORT))
            until(lambda: sorted(receiver.payloads()) == sorted(beats * count), "the heartbeats")
        if count == 1:
            time.sleep(1.2)  # the heartbeat's period

    sock, receiver, _ = streams[1]
    before = b.session(IPV6)["duplicates"]
    for _ in range(10):
        sock.sendto(b"\1" * FULL_IPV6, (IPV6, PORT))
    until(lambda: receiver.payloads().count(b"\1" * FULL_IPV6)
          + b.session(IPV6)["duplicates"] - before >= 20, "every copy to be accounted for")
    assert b"\1" * FULL_IPV6 in receiver.payloads()


@pytest.mark.parametrize("kind", ["interface", "device"])
def test_checksums_that_the_sender_left_unfinished(net, kind):
    a, b = net.routers("a", "b")
    net.radio((a, b))
    source, sink = net.host("source", a), net.host("sink", b)
    if kind == "device":  # DPDK's driver does not say which frames they are
        lan = a["lan0"]
        a.add_port("lan0", role="host", device="net_af_packet0,iface=lan0",
                   addresses=[f"{lan.ipv4}/24", f"{lan.ipv6}/64"])
    net.start(protocol=STEADY)
    warm_up(source, [sink])
    for group, layer in (IPV4, IP), (IPV6, IPv6):
        sent, delivered = source["eth0"].capture_sent(), sink.capture()
        receiver, sender = sink.receiver(group), source.sender(group)
        receiver.expect([sender.send(size=size)[0] for size in (8, 9, 1001, FULL_IPV6)])
        before, after = ([layer(packet)[UDP].chksum for packet in packets_to(capture, group)]
                         for capture in (sent, delivered))
        assert len(before) == len(after) == 4 and before != after and 0 not in after


def test_lone_datagram_on_a_cold_session_crosses_five_hops(net):
    routers = net.routers(*"abcdef")
    net.radio(*zip(routers, routers[1:]))
    source = net.host("source", routers[0])
    members = {router: net.host(f"sink_{router}", router) for router in routers[1::2]}
    # Ample for six daemons on a busy machine, and longer than a worker waits for a first rule.
    net.start(protocol={"hold_time_ms": 2200})
    receivers = [sink.receiver(group) for sink in members.values() for group in GROUPS]
    for router in members:
        for group in GROUPS:
            router.wait_for_member(group)
        assert router.ctl("show sessions") == []
    for group in GROUPS:
        source.sender(group).send()
    for receiver in reversed(receivers):
        receiver.expect([0])
