# SPDX-License-Identifier: BSD-3-Clause

"""Broken frames: each is counted under its reason, and leaves no trace."""

from scapy.layers.inet import IP, UDP
from scapy.layers.inet6 import IPv6, IPv6ExtHdrHopByHop
from scapy.layers.l2 import Ether

from testnet import until

GROUP = "239.1.2.3"
TABLES = "sessions", "routes", "forwarding", "neighbors", "blacklist", "members"
# An RFC 5444 packet with the Join Query of the draft's appendix, from 192.0.2.1 to GROUP.
QUERY = bytes.fromhex("00 e0930017 c0000201 1234 0000 0100 ef010203 0003 808000")


def broken_data(sender):
    def ipv4(**fields):
        return (Ether(src=sender.mac, dst="01:00:5e:01:02:03")
                / IP(**{"src": sender.ipv4, "dst": GROUP, "ttl": 8, **fields}) / UDP() / bytes(32))

    def ipv6(**fields):
        return (Ether(src=sender.mac, dst="33:33:00:00:01:23")
                / IPv6(src=sender.ipv6, dst="ff15::123", **fields))

    return [
        ("malformed", bytes(ipv4())[:14]),
        ("malformed", bytes(ipv4())[:30]),
        ("malformed", ipv4(version=5)),
        ("malformed", ipv4(ihl=4)),
        ("malformed", ipv4(len=19)),
        ("malformed", ipv4(len=1400)),
        ("malformed", bytes(ipv6())[:50]),
        ("malformed", ipv6(plen=1400) / UDP()),
        ("malformed", ipv6() / IPv6ExtHdrHopByHop(len=9) / UDP()),
        ("bad_ip_checksum", ipv4(chksum=1)),
        ("bad_source", ipv4(src="239.9.9.9")),
    ]


def control(sender, payload, **udp):
    return (Ether(src=sender.mac, dst="01:00:5e:00:00:6d")
            / IP(src=sender.ipv4, dst="224.0.0.109", ttl=1) / UDP(sport=269, dport=269, **udp)
            / payload)


def broken_control(sender):
    def replaced(old, new):
        return control(sender, QUERY.replace(bytes.fromhex(old), bytes.fromhex(new)))

    return [
        ("control_bad_checksum", control(sender, QUERY, chksum=1)),
        ("control_malformed", control(sender, QUERY, len=200)),
        ("wire_bad_version", replaced("00e093", "10e093")),
        ("wire_bad_size", control(sender, QUERY[:-1])),
        ("wire_malformed", replaced("0003", "0009")),
        ("wire_bad_group", replaced("ef010203", "0a010203")),
        ("wire_bad_source", replaced("c0000201", "ef000201")),
    ]


def test_broken_frames_are_counted_and_change_nothing(net):
    router, neighbor = net.router("router"), net.host("neighbor")
    radio = net.radio((router, neighbor))
    host = net.host("host", router)
    net.start()
    on_air, on_lan = radio[neighbor], host["eth0"]
    outputs = [router[port].capture_sent() for port in ("radio0", "lan0")]

    expected = {}
    for port, cases in [("radio0", broken_data(on_air) + broken_control(on_air)),
                        ("lan0", broken_data(on_lan))]:
        for reason, frame in cases:
            expected[reason] = expected.get(reason, 0) + 1
            router[port].deliver(frame)
            until(lambda: expected.items() <= router.drops().items(), f"{reason} for {frame!r}")

    assert [router.ctl(f"show {table}") for table in TABLES] == [[]] * len(TABLES)
    assert [output.udp_to(address) for output in outputs
            for address in (GROUP, "ff15::123", "224.0.0.109")] == [[]] * 6

    neighbor.inject(control(on_air, QUERY))
    until(lambda: router.session(GROUP), "the same query, unbroken, to be accepted")
