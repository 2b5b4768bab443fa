# SPDX-License-Identifier: BSD-3-Clause

"""IGMP and MLD that Linux hosts do not send: other vendors' captures, and odd or broken frames."""

import os
from ipaddress import ip_address
from pathlib import Path

import pytest
from scapy.layers.inet import IP, IPOption_Router_Alert
from scapy.layers.inet6 import IPv6, IPv6ExtHdrHopByHop, RouterAlert, in6_chksum
from scapy.layers.l2 import Ether
from scapy.utils import RawPcapReader, checksum

from testnet import until

IS_INCLUDE, IS_EXCLUDE, TO_INCLUDE = 1, 2, 3
HOST_MAC = "02:00:00:00:00:01"


def frame(sender, message):
    """An IGMP or MLD message with its checksum, addressed to every node."""
    def finished(value):
        return message[:2] + value.to_bytes(2, "big") + message[4:]

    if ":" not in sender:
        ip = IP(src=sender, dst="224.0.0.1", ttl=1, proto=2, options=IPOption_Router_Alert())
        return Ether(src=HOST_MAC, dst="01:00:5e:00:00:01") / ip / finished(checksum(message))
    ip = IPv6(src=sender, dst="ff02::1", hlim=1)
    return (Ether(src=HOST_MAC, dst="33:33:00:00:00:01") / ip
            / IPv6ExtHdrHopByHop(nh=58, options=RouterAlert())
            / finished(in6_chksum(58, ip, message)))


def report(kind, group, records=1):
    sender, code = ("fe80::99", 143) if ":" in group else ("10.77.1.99", 0x22)
    return frame(sender, bytes([code, 0, 0, 0, 0, 0, 0, records, kind, 0, 0, 0])
                 + ip_address(group).packed)


def capture(name):
    if not os.environ.get("ODMRP_CAPTURES"):
        pytest.skip("ODMRP_CAPTURES does not name the folder of public captures")
    with Path(os.environ["ODMRP_CAPTURES"], name).open("rb") as file:
        return [data for data, _ in RawPcapReader(file)]


@pytest.fixture
def router(net):
    """With no IPv4 address on lan0, so that any other querier wins."""
    router = net.router("router")
    net.lan(router)
    router.ip(f"address del {router['lan0'].ipv4}/24 dev lan0")
    return router


def members(router):
    return {member["group"]: member["version"] for member in router.ctl("show members all")}


def querier(router, family):
    return next(row for row in router.ctl("show queriers") if row["family"] == family)


def deliver(router, frames, counter, port="lan0"):
    """Waits until the counter has risen by the number of frames."""
    target = router.ctl("show counters")[counter] + len(frames)
    router[port].deliver(*frames)
    until(lambda: router.ctl("show counters")[counter] >= target, counter)


def test_igmpv1_capture(net, router):
    frames = capture("tcpdump/IGMP_V1.pcap")
    net.start()
    router["lan0"].deliver(*frames)
    expected = dict.fromkeys(["224.0.0.9", "224.0.0.251", "224.0.0.252", "224.0.1.24", "224.0.1.60",
                              "239.255.255.250", "239.255.255.254"], 1)
    until(lambda: members(router).items() >= expected.items(), "the seven groups")
    assert (querier(router, "ipv4")["querier"], querier(router, "ipv4")["version"]) == (
        "10.0.200.151", 1)


def test_igmpv2_capture_whose_queries_lack_router_alert(net, router):
    frames = capture("tcpdump/IGMP_V2.pcap")
    net.start()
    router["lan0"].deliver(*frames)
    until(lambda: [member["group"] for member in router.ctl("show members")] == [
        "239.255.255.250", "225.10.10.10", "225.1.1.5"], "225.1.1.3 and 225.1.1.4 to be left")
    assert querier(router, "ipv4")["querier"] == "192.168.1.2"


def test_igmpv3_capture_with_exponent_coded_times(net, router):
    frames = capture("tcpdump/igmpv3-queries.pcap")
    net.start()
    deliver(router, frames[:3], "membership_queries_received")
    # Twice the interval of 125 s, and half of the 3,072 s that the last query allows.
    assert 1_700_000 < querier(router, "ipv4")["expires_ms"] <= 1_786_000
    deliver(router, frames[3:], "membership_queries_received")
    assert querier(router, "ipv4")["expires_ms"] <= 255_000


def test_mldv2_capture(net, router):
    *joins, leave = capture("tcpdump/icmpv6.pcap")
    staying = {"ff02::1:ffcc:e546", "ff02::1:ffa7:10ad", "ff02::1:ff00:2"}
    net.start(membership={"last_member_interval_ms": 100})
    router["lan0"].deliver(*joins)
    until(lambda: members(router).keys() >= staying | {"ff02::db8:1122:3344"}, "the four groups")
    router["lan0"].deliver(leave)
    until(lambda: "ff02::db8:1122:3344" not in members(router), "the leave")
    assert members(router).keys() >= staying


def test_only_a_well_formed_join_on_a_host_port_counts(net, router, group):
    net.radio().attach(router)
    net.start()
    deliver(router, [report(IS_INCLUDE, group), report(TO_INCLUDE, group)], "membership_reports")
    deliver(router, [report(IS_EXCLUDE, group, records=2)], "membership_bad_length")
    deliver(router, [report(IS_EXCLUDE, group)], "membership_from_mesh_port", "radio0")
    deliver(router, [bytes(report(IS_EXCLUDE, group))[:-1] + b"\xff"], "control_bad_checksum")
    assert not router.ctl("show members")
    router["lan0"].deliver(report(IS_EXCLUDE, group))
    router.wait_for_member(group)


def test_a_report_after_the_last_query_has_run_out_restores_the_group(net, router, group):
    source = net.host("source", router)
    net.start(membership={"last_member_interval_ms": 100})
    sent = router["lan0"].capture_sent()
    with source.sender(group).streaming():
        deliver(router, [report(IS_EXCLUDE, group), report(TO_INCLUDE, group)],
                "membership_reports")
        until(lambda: not router.has_member(group), "the leave")
        sent.clear()
        router["lan0"].deliver(report(IS_EXCLUDE, group))
        until(lambda: len(sent.udp_to(group)) > 20, "the stream")


def test_a_query_from_no_address_does_not_silence_us(net):
    group = "239.1.2.3"
    router = net.router("router")
    net.lan(router)
    net.start(membership={"last_member_interval_ms": 100})
    query = frame("0.0.0.0", bytes([0x11, 100]) + bytes(6))
    deliver(router, [query], "membership_queries_received")
    assert querier(router, "ipv4").items() >= {"is_querier": True, "version": 3}.items()
    deliver(router, [report(IS_EXCLUDE, group), report(TO_INCLUDE, group)], "membership_reports")
    until(lambda: not router.has_member(group), "our queries to confirm the leave")
