# SPDX-License-Identifier: BSD-3-Clause

"""Linux hosts join and leave behind one router, which takes the stream in on another port."""

import socket
import sys
from ipaddress import ip_address

import pytest

from testnet import until

QUICK_LEAVES = {"last_member_interval_ms": 100}
IP_BLOCK_SOURCE = 38


class Gateway:
    def __init__(self, net, **port):
        self.router = net.router("router")
        self.source = net.host("source", self.router)
        self.one, self.two = net.host("one"), net.host("two")
        self.lan = net.lan(self.router, self.one, self.two, **port)

    def member(self, group):
        """The router's entry for the group, or an empty one."""
        return next(iter(self.router.show(f"members group {group}")), {})

    def join(self, host, group, **options):
        receiver = host.receiver(group, **options)
        until(lambda: self.member(group).get("reporter") == reporter(host, group), "the report")
        return receiver

    def wait_for_no_member(self, group):
        until(lambda: not self.member(group), f"{group} to be left")

    def assert_not_delivered(self, sender, group):
        """A later datagram to a static group on the same path shows that these were dropped."""
        marker = str(ip_address(group) + 1)
        self.router.ctl(f"join lan1 {marker}")
        arrivals = self.one.capture()
        sender.send(20)
        self.source.sender(marker).send()
        until(lambda: arrivals.udp_to(marker), "the marker")
        assert not arrivals.udp_to(group)


@pytest.fixture
def gateway(net):
    return Gateway(net)


def reporter(host, group):
    return host["eth0"].link_local if ":" in group else host["eth0"].ipv4


def force_version(host, igmp, mld):
    host.sysctl("ipv4/conf/eth0/force_igmp_version", igmp)
    host.sysctl("ipv6/conf/eth0/force_mld_version", mld)


@pytest.mark.parametrize("igmp, mld", [(2, 1), (3, 2)], ids=["older", "newest"])
def test_delivery_follows_a_join_and_a_leave(net, gateway, group, igmp, mld):
    force_version(gateway.one, igmp, mld)
    net.start(membership=QUICK_LEAVES)
    sender = gateway.source.sender(group)
    receiver = gateway.join(gateway.one, group)
    assert gateway.member(group)["version"] == (mld if ":" in group else igmp)
    receiver.expect(sender.send(20))
    receiver.close()
    gateway.wait_for_no_member(group)
    gateway.assert_not_delivered(sender, group)


def test_one_of_two_listeners_of_different_versions_leaves(net, gateway, group):
    force_version(gateway.two, 2, 1)
    net.start()
    staying = gateway.join(gateway.one, group)
    leaving = gateway.join(gateway.two, group)
    with gateway.source.sender(group).streaming() as sender:
        leaving.wait_for()
        asked = gateway.router.ctl("show counters")["membership_queries_sent"]
        leaving.close()
        staying.wait_for(sender.sent + 500)  # longer than a leave takes
    assert gateway.router.ctl("show counters")["membership_queries_sent"] >= asked + 2
    staying.expect(range(sender.sent))


def test_an_igmpv1_host_is_served_beside_a_newer_one(net, gateway):
    group = "239.1.2.3"
    force_version(gateway.two, 1, 0)
    net.start(membership=QUICK_LEAVES)
    leaving = gateway.join(gateway.one, group)
    staying = gateway.join(gateway.two, group)
    assert gateway.member(group)["version"] == 1
    leaving.close()
    staying.expect(gateway.source.sender(group).send(100, rate=200))


def test_a_host_changes_version_mid_stream(net, gateway, group):
    net.start(membership={"query_interval_ms": 400, "query_response_ms": 100, "robustness": 7,
                          **QUICK_LEAVES})
    receiver = gateway.join(gateway.one, group)
    with gateway.source.sender(group).streaming() as sender:
        receiver.wait_for()
        force_version(gateway.one, 2, 1)
        until(lambda: gateway.member(group)["version"] == (1 if ":" in group else 2), "old reports")
        force_version(gateway.one, 3, 2)
        receiver.wait_for(sender.sent + 100)
    receiver.expect(range(sender.sent))
    receiver.close()
    gateway.wait_for_no_member(group)


def test_leaving_and_joining_three_times_in_a_second(net, gateway, group):
    net.start()
    arrivals = gateway.two.capture()
    receiver = gateway.join(gateway.one, group)
    with gateway.source.sender(group).streaming() as sender:
        for _ in range(3):
            receiver.close()
            seen = sender.sent
            until(lambda: sender.sent > seen + 20)
            receiver = gateway.one.receiver(group)
            receiver.wait_for(sender.sent + 20)
        receiver.wait_for(sender.sent + 500)  # longer than a leave takes
    until(lambda: len(arrivals.udp_to(group)) == sender.sent, "every datagram on the LAN")


def test_source_filters_choose_what_is_delivered(net, gateway, group):
    other = "fd77:1::99" if ":" in group else "10.77.1.99"
    gateway.source.ip(f"address add {other} dev eth0" + " nodad" * (":" in group))
    net.start(membership=QUICK_LEAVES)
    own = gateway.source.address(group)
    wanted, unwanted = (gateway.source.sender(group, source=each) for each in (own, other))

    receiver = gateway.join(gateway.one, group, sources=[own])
    receiver.expect(wanted.send(20))
    gateway.assert_not_delivered(unwanted, group)

    second = gateway.two.receiver(group, sources=[other])
    until(lambda: other in gateway.member(group)["sources"], "the second source")
    second.expect(unwanted.send(20))
    receiver.close()
    until(lambda: gateway.member(group)["sources"] == [other], "the first source to be left")


def test_a_blocked_source_is_not_delivered(net, gateway):
    group = "239.1.2.3"
    net.start(membership=QUICK_LEAVES)
    sender, source = gateway.source.sender(group), gateway.source.address(group)
    receiver = gateway.join(gateway.one, group)
    receiver.expect(sender.send(20))
    request = b"".join(map(socket.inet_aton, (group, gateway.one.address(group), source)))
    receiver.socket.setsockopt(socket.IPPROTO_IP, IP_BLOCK_SOURCE, request)
    until(lambda: gateway.member(group)["sources"] == [source], "the block")
    gateway.assert_not_delivered(sender, group)


def test_a_thousand_groups_are_relearned_after_a_crash(net, gateway, group):
    groups = [str(ip_address(group) + number) for number in range(1000)]
    gateway.one.sysctl("ipv4/igmp_max_memberships", len(groups))
    net.start(membership=QUICK_LEAVES)
    sockets = [join_many(gateway.one, groups[at:at + 100]) for at in range(0, len(groups), 100)]

    def members():
        return {member["group"] for member in gateway.router.ctl("show members")}

    until(lambda: members() == set(groups), "every join")
    gateway.router.kill()
    gateway.router.start()
    until(lambda: members() == set(groups), "every answer to the first queries")
    arrivals = gateway.two.capture()
    for each in groups[::50]:
        gateway.source.sender(each).send()
    until(lambda: all(arrivals.udp_to(each) for each in groups[::50]), "a datagram to each")
    for sock in sockets:
        sock.close()
    until(lambda: not members(), "every leave")


def join_many(host, groups):
    sock = host.open_socket(socket.AF_INET6 if ":" in groups[0] else socket.AF_INET)
    index = host.index_of("eth0").to_bytes(4, sys.byteorder)
    for group in map(ip_address, groups):
        if group.version == 6:
            sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_JOIN_GROUP, group.packed + index)
        else:
            sock.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP,
                            group.packed + bytes(4) + index)
    return sock


def test_a_port_with_no_address_asks_for_members(net, gateway, group):
    gateway.router.ip("address flush dev lan1")
    receiver = gateway.one.receiver(group)
    net.start()
    gateway.router.restart()
    gateway.router.wait_for_member(group)
    receiver.expect(gateway.source.sender(group).send(20))


def test_a_static_join_needs_no_report(net, group):
    gateway = Gateway(net, join=[group])
    net.start()
    arrivals = gateway.one.capture()
    gateway.source.sender(group).send(20)
    until(lambda: len(arrivals.udp_to(group)) == 20, "the datagrams")


def test_tshark_finds_no_fault_in_what_we_send(net, gateway):
    sent = gateway.lan[gateway.router].capture_sent()
    net.start(membership=QUICK_LEAVES)
    for group in "239.1.2.3", "ff15::123":
        for sources in [], [gateway.source.address(group)]:
            gateway.join(gateway.one, group, sources=sources).close()
            gateway.wait_for_no_member(group)
    net.stop()
    rows = sent.tshark("-Tfields", "-eigmp.type", "-eicmpv6.type", "-e_ws.expert.message")
    kinds = {tuple(row.split("\t")) for row in rows.splitlines()}
    assert {igmp or icmp for igmp, icmp, _ in kinds} >= {"0x11", "0x30", "130", "151", "153"}
    assert {complaint for _, _, complaint in kinds} == {""}
