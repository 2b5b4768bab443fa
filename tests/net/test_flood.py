# SPDX-License-Identifier: BSD-3-Clause

"""Classic flooding (RFC 6621) of the groups in protocol.flood."""

from streams import GROUPS, STEADY, TwoPaths, packets_to, warm_up
from testnet import PORT, until

FLOODED = "239.255.1.1", "ff18::1"
PREFIXES = ["239.255.0.0/16", "ff18::/16"]


def test_flooding_beside_odmrp(net):
    mesh = TwoPaths(net)
    a, b, c, d, e = mesh.routers
    # These two would show an echo that the source's router took for a new packet.
    neighbour = net.host("neighbour", a)
    returned = mesh.source.capture()
    # Half a refresh after its source falls silent, a router lets the stream in from the mesh.
    net.start(protocol={**STEADY, "refresh_interval_ms": 5000, "flood": PREFIXES})
    on_air = {router: router["radio0"].capture_sent() for router in mesh.routers}

    for group in FLOODED:
        receivers = [*mesh.receivers(group), neighbour.receiver(group), mesh.source.receiver(group)]
        for router in b, d, e:
            router.wait_for_member(group)
        until(lambda: len(a.ctl(f"show members group {group}")) == 2, "the members on a")
        sender = mesh.source.sender(group)
        for numbers in sender.send(1), sender.send(20), sender.send(size=3000):
            for receiver in receivers:
                receiver.expect(numbers)
        # Each router sends each frame once: also c, with no member, and d and e, with no children.
        for capture in on_air.values():
            until(lambda: len(packets_to(capture, group)) >= 24, "every router to relay")
        assert [len(packets_to(capture, group)) for capture in on_air.values()] == [24] * 5
        assert packets_to(returned, group) == []
    assert all(router.ctl("show counters")["wire_tx_messages"] == 0 for router in mesh.routers)

    warm_up(mesh.source, mesh.sinks)
    groups = FLOODED + GROUPS
    receivers = [receiver for group in groups for receiver in mesh.receivers(group, port=7000)]
    senders = [mesh.source.sender(group, port=7000) for group in groups]
    for _ in range(20):
        for sender in senders:
            sender.send()
    for receiver in receivers:
        receiver.expect(range(20))
    assert {row["group"]: row["forwarding"] for row in d.ctl("show sessions")} == \
        {group: group in FLOODED for group in groups}
    assert not any(packets_to(on_air[d], group) for group in GROUPS)


def test_flooded_sessions_end_and_begin_again_without_loss(net):
    a, b, c = net.routers("a", "b", "c")
    net.radio((a, b), (b, c), (c, a))
    source, sink = net.host("source", a), net.host("sink", c, join=FLOODED)
    net.start(protocol={"refresh_interval_ms": 500, "flood": PREFIXES})
    streams = [(source.sender(group), sink.receiver(group), group) for group in FLOODED]
    for count in 1, 2:
        until(lambda: not any(router.show("sessions") for router in (a, b, c)), "idleness")
        for sender, receiver, group in streams:
            for _ in range(10):
                sender.socket.sendto(b"beat", (group, PORT))
            until(lambda: len(receiver.messages) >= 10 * count, "the datagrams")
    assert all(receiver.payloads() == [b"beat"] * 20 for _, receiver, _ in streams)
