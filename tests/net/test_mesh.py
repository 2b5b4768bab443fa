# SPDX-License-Identifier: BSD-3-Clause

r"""Streams across a radio mesh: a diamond with a side branch.

                     north
                    /     \
    source -- first         last -- sink
               |    \     /
               |     south
              side -- leaf
"""

import pytest

from streams import GROUPS
from testnet import PATIENT, until

REFRESH_MS = 500
TTL_AT = {b"\x08\x00": 22, b"\x86\xdd": 21}


class Diamond:
    def __init__(self, net):
        self.routers = net.routers("first", "north", "south", "last", "side", "leaf")
        self.first, self.north, self.south, self.last, self.side, self.leaf = self.routers
        self.radio = net.radio((self.first, self.north), (self.north, self.last),
                               (self.first, self.south), (self.south, self.last),
                               (self.first, self.side), (self.side, self.leaf))
        self.source, self.sink = net.host("source", self.first), net.host("sink", self.last)

    def join(self, group):
        receiver = self.sink.receiver(group)
        self.last.wait_for_member(group)
        return receiver

    def forwarders(self, group):
        return [router for router in self.routers if (router.session(group) or {}).get("mesh_out")]


@pytest.fixture
def mesh(net):
    return Diamond(net)


def start_with_short_timers(net):
    net.start(protocol={"refresh_interval_ms": REFRESH_MS},
              membership={"last_member_interval_ms": 100})


def test_every_datagram_arrives_once_and_the_side_branch_is_silent(net, mesh):
    net.start()
    branch = [mesh.radio[router].capture_sent() for router in (mesh.side, mesh.leaf)]
    for group in GROUPS:
        mesh.join(group).expect(mesh.source.sender(group).send(10_000, rate=2000))
        assert mesh.leaf.session(group), "the branch does relay queries"
        assert [capture.udp_to(group) for capture in branch] == [[], []]


def test_each_router_takes_one_from_the_ttl(net, mesh):
    net.start(protocol=PATIENT)
    arrivals = mesh.sink.capture()
    for group in GROUPS:
        mesh.join(group).expect(mesh.source.sender(group, ttl=4).send(10))
        assert {frame[TTL_AT[frame[12:14]]] for frame in arrivals.udp_to(group)} == {1}


def test_delivery_resumes_after_the_relay_is_killed(net, mesh, group):
    rate = 200
    mesh.radio.cut((mesh.south, mesh.last))
    start_with_short_timers(net)
    receiver = mesh.join(group)
    with mesh.source.sender(group).streaming(rate) as sender:
        receiver.wait_for(20)
        assert mesh.forwarders(group) == [mesh.first, mesh.north]
        mesh.radio.link((mesh.south, mesh.last))
        mesh.north.kill()
        receiver.wait_for(sender.sent + 20)

    numbers = receiver.numbers()
    assert len(set(numbers)) == len(numbers)
    # Lost datagrams measure the outage, and unlike a clock they stand still when the machine does.
    lost = max(numbers) - min(numbers) + 1 - len(numbers)
    assert lost / rate <= REFRESH_MS / 1000 + 1
    assert mesh.south.session(group)["forwarding"]


def test_forwarding_stops_after_the_receiver_leaves(net, mesh, group):
    start_with_short_timers(net)
    receiver = mesh.join(group)
    with mesh.source.sender(group).streaming():
        receiver.wait_for(20)
        assert mesh.first in mesh.forwarders(group)
        receiver.close()
        until(lambda: not mesh.last.has_member(group) and not mesh.forwarders(group),
              "the mesh to time out")

        air, queries = mesh.radio.capture(), mesh.radio[mesh.first].capture_sent()
        control = "ff02::6d" if ":" in group else "224.0.0.109"
        until(lambda: len(queries.udp_to(control)) >= 2, "two more rounds")
    assert air.udp_to(group) == []


def test_a_late_member_is_served_without_waiting_for_a_refresh(net, mesh):
    net.start(protocol={"refresh_interval_ms": 60_000})
    for group in GROUPS:
        with mesh.source.sender(group).streaming() as sender:
            until(lambda: mesh.last.session(group), "the first query")
            mesh.join(group).wait_for(sender.sent)


def test_both_families_and_both_directions_at_once(net, mesh):
    net.start(protocol=PATIENT)
    receivers = {(host, group): host.receiver(group)
                 for host in (mesh.source, mesh.sink) for group in GROUPS}
    for group in GROUPS:
        mesh.first.wait_for_member(group)
        mesh.last.wait_for_member(group)
    ways = [(near, far, group) for group in GROUPS
            for near, far in [(mesh.source, mesh.sink), (mesh.sink, mesh.source)]]
    for near, _, group in ways:
        near.sender(group).send(50)
    for near, far, group in ways:
        receivers[far, group].expect(range(50), near.address(group))
        receivers[near, group].expect(range(50), near.address(group))


def test_tshark_decodes_every_control_packet_without_a_warning(net, mesh, group):
    air = mesh.radio.capture()
    start_with_short_timers(net)
    receiver = mesh.join(group)
    with mesh.source.sender(group).streaming():
        receiver.wait_for(150)
    net.stop()

    fields = "packetbb.msg.type", "ip.checksum.status", "udp.checksum.status", "_ws.expert.severity"
    rows = air.tshark("-Y", "udp.port == 269", "-Tfields", *(f"-e{field}" for field in fields),
                      "-oip.check_checksum:TRUE", "-oudp.check_checksum:TRUE").splitlines()
    good, warning = "1", 0x600000
    types = set()
    for row in rows:
        messages, ip_checksum, udp_checksum, severities = row.split("\t")
        assert messages and ip_checksum in ("", good) and udp_checksum == good
        assert all(int(severity) < warning for severity in severities.split(",") if severity)
        types.update(messages.split(","))
    assert types == {"224", "225"}
