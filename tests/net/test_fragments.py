# SPDX-License-Identifier: BSD-3-Clause

"""Datagrams larger than a link. The receivers' kernels reassemble them, and so judge them."""

import random

from scapy.layers.inet import IPOption_NOP, IPOption_Router_Alert, IPOption_RR, fragment
from scapy.layers.inet6 import IPv6ExtHdrFragment, fragment6

from streams import (GROUPS, IPV4, IPV6, STEADY, TwoPaths, expect_drops, fragmentable, framed,
                     header, packets_to, udp, warm_up)
from testnet import until

SIZES = [64, 1800, 200, 8000, 1400, 60000, 64]


def pieces(source, group, number, size):
    """The frames of one datagram, as a sender with an MTU of 1,500 cuts it up."""
    ip = header(source, group)
    if size <= 1400:
        packets = [ip / udp(number, size)]
    elif group == IPV4:
        ip.id = number
        packets = fragment(ip / udp(number, size), 1480)
    else:
        packets = fragment6(ip / IPv6ExtHdrFragment(id=number) / udp(number, size), 1500)
    return [framed(source, packet) for packet in packets]


def test_senders_fragments_in_any_order_cross_redundant_paths(net):
    mesh = TwoPaths(net)
    net.start(protocol=STEADY)
    warm_up(mesh.source, mesh.sinks)
    for group in GROUPS:
        receivers, sender = mesh.receivers(group), mesh.source.sender(group)
        sent, delivered = mesh.source["eth0"].capture_sent(), mesh.sinks[0].capture()
        numbers = [sender.send(size=size)[0] for size in SIZES]
        for first, reorder in (100, list.reverse), (200, random.Random(1).shuffle):
            for receiver in receivers:
                receiver.expect(numbers)
            numbers = range(first, first + len(SIZES))
            frames = [frame for number, size in zip(numbers, SIZES)
                      for frame in pieces(mesh.source, group, number, size)]
            reorder(frames)
            mesh.source.inject(*frames)
        mesh.settle(group)
        for receiver in receivers:
            receiver.expect(numbers)
        # Reassembly would hide a fragment that came twice.
        assert len(packets_to(delivered, group)) == len(packets_to(sent, group)) == 3 * len(frames)
        assert mesh.junction.session(group)["duplicates"] >= len(frames)


def test_narrow_ports_get_fragments_or_a_counter(net):
    """source - a - b - wide; a -1280- c - narrow; c -576- tiny."""
    a, b, c = net.routers("a", "b", "c")
    net.wire(a, b)
    net.wire(a, c, link_mtu=1280)
    source = net.host("source", a)
    sinks = net.host("wide", b), net.host("narrow", c), net.host("tiny", c, mtu=576)
    net.start(protocol=STEADY)
    warm_up(source, sinks)

    receivers = [sink.receiver(IPV4) for sink in sinks]
    at_tiny = sinks[2].capture()
    sender = fragmentable(source.sender(IPV4))
    numbers = [sender.send(size=size)[0] for size in [548, 549, 1252, 1253, 1472, *SIZES]]
    # Later fragments keep the first of these options, and lose the rest.
    options = [IPOption_Router_Alert(), IPOption_NOP(), IPOption_RR(routers=["0.0.0.0"] * 3)]
    source.inject(framed(source, header(source, IPV4, options=options) / udp(100, 1400)))
    for receiver in receivers:
        receiver.expect([*numbers, 100])
        receiver.close()
    assert max(map(len, packets_to(at_tiny, IPV4))) == 576

    # With DF, and in IPv6. At 1,280 bytes, the latter has no room for its number.
    for group, overhead in (IPV4, 28), (IPV6, 48):
        receivers = [sink.receiver(group) for sink in sinks]
        sender = source.sender(group)
        for length in 576, 577, 1280, 1281, 1500, 100:
            sender.send(size=length - overhead)
        for receiver, fitting in zip(receivers, ([0, 1, 2, 3, 4, 5], [0, 1, 2, 5], [0, 5])):
            receiver.wait_for(5)
            assert receiver.numbers() == fitting
    assert a.port_counters("wire1")["tx_too_big"] == 4
    assert c.port_counters("lan1")["tx_too_big"] == 4

    lonely = "239.9.9.9", "ff15::999"
    warm_up(source, [sinks[1]], lonely)
    for group in lonely:
        source.sender(group).send(3, size=1400)
    expect_drops(a, too_big=6)


def test_a_packet_that_comes_in_two_forms_is_delivered_once(net):
    """On the narrow wires IPv4 is cut up and IPv6 loses its number. Either form may come first."""
    a, b, c = net.routers("a", "b", "c")
    for router, mtus in (b, (1500, 1280)), (c, (1280, 1500)):
        for mtu in mtus:
            net.wire(a, router, link_mtu=mtu)
    source, sinks = net.host("source", a), [net.host(f"sink_{r}", r) for r in (b, c)]
    net.start(protocol={**STEADY, "flood": GROUPS})
    warm_up(source, sinks)
    for group, sizes in (IPV4, [1253, 1472, 1800, 8000]), (IPV6, [1224, 1225, 1232]):
        receivers = [sink.receiver(group) for sink in sinks]
        sender = fragmentable(source.sender(group))
        for size in sizes * 5:
            numbers = sender.send(size=size)
            for receiver in receivers:
                receiver.expect(numbers)
        for router, receiver in zip((b, c), receivers):
            until(lambda: router.session(group)["duplicates"] >= sender.sent, "the copies")
            receiver.expect(sender.send())
