# SPDX-License-Identifier: BSD-3-Clause

"""What the tests of real traffic share. Each runs both address families in one network."""

import socket
from itertools import chain

from scapy.layers.inet import IP, UDP
from scapy.layers.inet6 import IPv6
from scapy.layers.l2 import Ether

from testnet import PORT, until
from testnet.traffic import family_of, payload

GROUPS = IPV4, IPV6 = "239.1.2.3", "ff15::123"
PROBE_PORT = PORT + 1
IP_MTU_DISCOVER, IP_PMTUDISC_DONT = 10, 0

# Quick to form and slow to expire, so that a stall on a busy machine breaks no mesh.
STEADY = {"refresh_interval_ms": 500, "route_timeout_ms": 60000, "forwarding_timeout_ms": 60000,
          "source_idle_timeout_ms": 60000, "hold_time_ms": 50}


def warm_up(source, sinks, groups=GROUPS):
    """Joins the groups, and probes until each of them reaches every sink."""
    probes = [source.sender(group, port=PROBE_PORT) for group in groups]
    receivers = [[sink.receiver(group, port=PROBE_PORT) for sink in sinks] for group in groups]

    def formed():
        for probe in probes:
            probe.send()
        return all(receiver.messages for receiver in chain(*receivers))

    until(formed, "the meshes to form")
    for probe, members in zip(probes, receivers):
        last, = probe.send()
        for receiver in members:
            receiver.wait_for(last)


def one_router_stream(net, group, **settings):
    """Starts one router between two hosts, and sends ten datagrams through it."""
    router = net.router("a")
    source, sink = net.host("source", router), net.host("sink", router)
    net.start(**settings)
    sender, receiver = source.sender(group), sink.receiver(group)
    router.wait_for_member(group)
    receiver.expect(sender.send(10))
    until(lambda: router.show("counters")["forwarded"] == 10, "the router to count them")
    return router, sender, receiver


class TwoPaths:
    """One radio, on which b and c must both forward. So b hears each packet from a, and from c.

        source - a - b - d      There are sinks on b, d and e.
                  \\ |
                    c - e
    """

    def __init__(self, net, **source_port):
        a, b, c, d, e = self.routers = net.routers(*"abcde")
        self.ingress, self.junction = a, b
        net.radio((a, b), (a, c), (b, c), (b, d), (c, e))
        self.source = net.host("source", a, **source_port)
        self.sinks = [net.host(f"sink_{router}", router) for router in (b, d, e)]

    def receivers(self, group, **options):
        return [sink.receiver(group, **options) for sink in self.sinks]

    def settle(self, group):
        """Waits until all that was sent to the group has gone along every path."""
        receivers = self.receivers(group, port=PROBE_PORT)
        copies = self.routers[2]["radio0"].capture_sent()
        mark = b"the last datagram"
        self.source.sender(group).socket.sendto(mark, (group, PROBE_PORT))
        until(lambda: any(mark in frame for frame in copies.frames()), "the copy from c")
        # This one queues behind that copy.
        self.source.sender(group).socket.sendto(mark * 2, (group, PROBE_PORT))
        until(lambda: all(mark * 2 in each.payloads() for each in receivers), "the last datagram")
        for collector in copies, *receivers:
            collector.close()


def fragmentable(sender):
    """Linux sets DF on whatever fits its own link, unless the socket says otherwise."""
    sender.socket.setsockopt(socket.IPPROTO_IP, IP_MTU_DISCOVER, IP_PMTUDISC_DONT)
    return sender


def header(source, group, ttl=32, **fields):
    if family_of(group) == socket.AF_INET6:
        return IPv6(src=source.address(group), dst=group, hlim=ttl, **fields)
    return IP(src=source.address(group), dst=group, ttl=ttl, **fields)


def udp(number, size=64, **fields):
    """A datagram as a Sender would number it."""
    return UDP(sport=PORT, dport=PORT, **fields) / payload(number, size)


def framed(source, packet):
    """Scapy derives the destination from the group."""
    return bytes(Ether(src=source["eth0"].mac) / packet)


def packets_to(capture, group):
    """The untagged IP packets for the group, less probes and membership reports."""
    address = socket.inet_pton(family_of(group), group)
    at, kind = (24, b"\x86\xdd") if len(address) == 16 else (16, b"\x08\x00")
    packets = [frame[14:] for frame in capture.frames() if frame[12:14] == kind]
    return [packet for packet in packets if packet[at:at + len(address)] == address
            and not _is_probe_or_igmp(packet)]


def _is_probe_or_igmp(packet):
    protocol, at = (packet[6], 40) if packet[0] >> 4 == 6 else (packet[9], 20)
    return protocol == socket.IPPROTO_IGMP or (
        protocol == socket.IPPROTO_UDP and packet[at + 2:at + 4] == PROBE_PORT.to_bytes(2, "big"))


def invariant(packet):
    """An IP packet without the link's padding, the TTL, and IPv4's ID and header checksum."""
    if packet[0] >> 4 == 6:
        return packet[:7] + packet[8:40 + int.from_bytes(packet[4:6], "big")]
    return packet[:4] + packet[6:8] + packet[9:10] + packet[12:int.from_bytes(packet[2:4], "big")]


def expect_drops(router, **counts):
    """Waits for these counters, which must then be exact."""
    until(lambda: all(router.drops().get(name, 0) >= count for name, count in counts.items()),
          f"{router} to count {counts}")
    drops = router.drops()
    assert {name: drops.get(name, 0) for name in counts} == counts
