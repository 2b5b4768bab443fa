# SPDX-License-Identifier: BSD-3-Clause

"""The classic wire format between real daemons: source -- first -- relay -- last -- sink."""

import socket
import struct

from scapy.layers.inet import IP

from testnet import PATIENT, until

CLASSIC = {"wire_format": "classic"}
MANET_ROUTERS = "224.0.0.109"
UDP_PAYLOAD_AT = 42
QUERY_LEN = 36
LARGEST_RIDER = 512 - 28


def queries(capture, group):
    payloads = [frame[UDP_PAYLOAD_AT:] for frame in capture.udp_to(MANET_ROUTERS)]
    return [each for each in payloads if each[0] == 1 and each[4:8] == socket.inet_aton(group)]


def test_streams_arrive_whole_and_in_order_and_small_first_datagrams_ride(net):
    first, relay, last = net.routers("first", "relay", "last")
    radio = net.radio((first, relay), (relay, last))
    source, sink = net.host("source", first), net.host("sink", last)
    near = net.host("near", first)
    net.start(protocol={**CLASSIC, **PATIENT}, workers=2)
    relayed = radio[relay].capture_sent()
    small, large, short_lived = groups = "239.1.0.1", "239.1.0.2", "239.1.0.3"
    receivers = {group: sink.receiver(group) for group in groups}
    beside = near.receiver(small)
    for group in groups:
        last.wait_for_member(group)
    first.wait_for_member(small)

    source.sender(short_lived, ttl=3).send()
    source.sender(large).send(50, size=LARGEST_RIDER + 1)
    source.sender(small).send(50, size=LARGEST_RIDER)
    for receiver in receivers[small], receivers[large], beside:
        receiver.wait_for(49)
        assert receiver.numbers() == list(range(50))
    assert receivers[short_lived].numbers() == []
    assert last.drops()["ttl_expired"] == 1
    assert last.ctl("explain 2001:db8::1 ff05::1")["verdict"] == "wire_format"

    assert [len(relayed.udp_to(group)) for group in groups] == [49, 50, 0]
    assert len(queries(relayed, large)[0]) == QUERY_LEN
    query = queries(relayed, small)[0]
    addresses = map(socket.inet_aton, (small, source.address(small), radio[relay].ipv4))
    assert struct.unpack_from("!4B4s4x4s4s16s", query) == (1, 0, 31, 1, *addresses, bytes(16))
    rider = IP(query[QUERY_LEN:])
    assert (rider.dst, rider.ttl, rider.len) == (small, 30, 512)


def test_routers_of_different_formats_say_so_once_and_can_be_brought_together(net):
    old, new = net.routers("old", "new")
    net.radio((old, new))
    hosts = {old: net.host("a", old), new: net.host("b", new)}
    old.configure(protocol=CLASSIC)
    net.start(protocol={"refresh_interval_ms": 300})
    group = "239.1.0.1"
    receiver = hosts[old].receiver(group)
    hosts[old].sender("239.1.0.2").send()
    with hosts[new].sender(group).streaming():
        for router, other in (old, "rfc5444"), (new, "classic"):
            until(lambda: router.show("counters")["wire_other_format"] >= 2, "two foreign packets")
            assert router.log.count(f'seems to have protocol.wire_format "{other}"') == 1
        assert receiver.numbers() == []
        new.ctl("set protocol.wire_format classic")
        receiver.wait_for()
