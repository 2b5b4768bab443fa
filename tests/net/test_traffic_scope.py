# SPDX-License-Identifier: BSD-3-Clause

"""How far traffic goes: TTLs, link-local groups and the ports' group lists."""

import pytest

from streams import (GROUPS, STEADY, expect_drops, framed, header, packets_to, udp, warm_up)
from testnet import until


def ttl_of(packet):
    return packet[7] if packet[0] >> 4 == 6 else packet[8]


def test_ttl_of_one_is_counted_logged_and_cured(net, group):
    a, b = net.routers("a", "b")
    net.radio((a, b))
    source, sink = net.host("source", a), net.host("sink", b)
    net.start(protocol=STEADY)
    receiver, capture = sink.receiver(group), sink.capture()
    b.wait_for_member(group)
    sender, address = source.sender(group, ttl=1), source.address(group)

    sender.send(40, rate=100)
    expect_drops(a, low_ttl=40)
    a.daemon.wait_for("min_ttl")
    lines = [line for line in a.log.splitlines() if "min_ttl" in line]
    assert len(lines) == 1 and all(word in lines[0] for word in (address, group, "lan0"))
    assert a.ctl(f"explain {address} {group}")["verdict"] == "ttl_too_low"
    assert b.session(group) is None

    a.ports["lan0"]["min_ttl"] = 8
    a.configure()
    a.ctl_text("reload")
    warm_up(source, [sink], [group])
    receiver.expect(sender.send(2))
    source.inject(framed(source, header(source, group, ttl=20) / udp(100)))
    receiver.expect([100])
    assert [ttl_of(packet) for packet in packets_to(capture, group)] == [6, 6, 18]


def test_each_router_takes_one_from_the_ttl(net):
    a, b, c = net.routers("a", "b", "c")
    net.wire(a, b)
    net.wire(b, c)
    source, sinks = net.host("source", a), [net.host(f"sink_{r}", r) for r in (a, b, c)]
    net.start(protocol=STEADY)
    warm_up(source, sinks)
    for group in GROUPS:
        receivers = [sink.receiver(group) for sink in sinks]
        source.inject(*(framed(source, header(source, group, ttl) / udp(ttl)) for ttl in range(5)))
        for receiver, reach in zip(receivers, ([2, 3, 4], [3, 4], [4])):
            receiver.wait_for(4)
            assert receiver.numbers() == reach
    expect_drops(a, low_ttl=4)
    expect_drops(b, ttl_expired=2)
    expect_drops(c, ttl_expired=2)


def test_link_local_groups_and_sources_stay_local(net):
    """Even with a high TTL, a raised one, and groups that need no member."""
    a = net.router("a")
    source, sink, listener = net.host("source", a, min_ttl=16), net.host("sink", a), net.host("ear")
    net.radio((a, listener))
    net.start(protocol={**STEADY, "flood": ["224.0.0.0/4", "ff00::/8"]})
    warm_up(source, [sink])
    captures = [sink.capture(), listener.capture()]
    local = ["224.0.0.1", "224.0.0.251", "224.0.0.255", "ff01::1", "ff02::fb", "ff12::123"]
    source.inject(*(framed(source, header(source, group) / udp(0)) for group in local))
    for group, address in zip(GROUPS, ("169.254.1.1", source["eth0"].link_local)):
        packet = header(source, group) / udp(0)
        packet.src = address
        source.inject(framed(source, packet))
    routable = ["224.0.1.0", "ff03::123"]
    source.inject(*(framed(source, header(source, group) / udp(1)) for group in routable))

    until(lambda: all(packets_to(captures[1], group) for group in routable), "the nearest groups")
    expect_drops(a, link_local_group=len(local), bad_source=2)
    for capture in captures:
        assert not any(bytes(udp(0).payload) in frame for frame in capture.frames())


@pytest.mark.parametrize("where", ["source", "mesh out", "mesh in", "member"])
def test_group_lists(net, where):
    """Deny wins over allow, and a port's lists cost the other ports nothing."""
    denied, unlisted = ["239.1.9.9", "ff15::999"], ["239.2.0.1", "ff18::1"]
    a, b = net.routers("a", "b")
    net.wire(a, b)
    source, near, far = net.host("source", a), net.host("near", a), net.host("far", b)
    router, port = {"source": (a, "lan0"), "mesh out": (a, "wire0"), "mesh in": (b, "wire0"),
                    "member": (b, "lan0")}[where]
    router.ports[port].update(allow_groups=["239.1.0.0/16", "ff15::/16"], deny_groups=denied)
    for each in a.ports["lan1"], b.ports["lan0"]:
        each["join"] = denied + unlisted
    # One of each pair is flooded.
    net.start(protocol={**STEADY, "flood": [denied[0], unlisted[1]]})
    at_near = [near.receiver(group) for group in denied + unlisted]
    at_far = far.capture()

    for group in denied + unlisted:
        source.sender(group).send(5)
    if where == "source":
        expect_drops(a, group_denied=20)
    else:
        for receiver in at_near:
            receiver.expect(range(5))
    warm_up(source, [near, far])
    assert not any(packets_to(at_far, group) for group in denied + unlisted)
    if where == "mesh in":
        assert b.drops()["group_denied"] >= 10
