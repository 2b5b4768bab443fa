# SPDX-License-Identifier: BSD-3-Clause

"""Signed packets, against RFC 7182 as its text has it; and keys that change under traffic."""

import hmac
import struct
import time
from ipaddress import ip_address

from scapy.layers.inet import UDP
from scapy.layers.inet6 import IPv6
from scapy.layers.l2 import Ether
from streams import expect_drops
from test_dissector import lua, tshark  # noqa: F401
from test_malformed import GROUP, QUERY, TABLES, control

from testnet import ODMRPD, PATIENT, until

SECRETS = {"old": bytes(range(32)), "next": bytes(range(100, 164))}


def write_keys(router, *names):
    path = router.folder / "keys"
    path.write_text("".join(f"{name} {SECRETS[name].hex()}\n" for name in names))
    path.chmod(0o600)
    router.configure(security={"key_file": str(path)})
    return path


def tlv(kind, extension, value):
    return bytes([kind, 0x90, extension, len(value)]) + value


def packet(tlvs, messages, header=b"\x04"):
    return header + struct.pack("!H", len(tlvs)) + tlvs + messages


def icv(sender, without_icvs, name="old", secret=None):
    """Sections 12.1 and 12.2.1, for type extension 2."""
    address = ip_address(sender).packed
    fields = bytes([3, 3, len(name)]) + name.encode()
    covered = bytes([len(address)]) + address + fields + without_icvs
    return tlv(5, 2, fields + hmac.digest(secret or SECRETS[name], covered, "sha256"))


def timestamps(number, skew=0):
    return (tlv(6, 1, struct.pack("!I", int(time.time()) + skew))
            + tlv(6, 3, struct.pack("!III", 0xabcd, number, 0)))


def signed(sender, stamps, **key):
    return packet(stamps + icv(sender, packet(stamps, QUERY[1:]), **key), QUERY[1:])


def test_only_an_authentic_packet_changes_anything(net):
    router, neighbor = net.router("router"), net.host("neighbor")
    on_air = net.radio((router, neighbor))[neighbor]
    on_lan = net.host("host", router)["eth0"]
    write_keys(router, "old")
    net.start()
    me = on_air.ipv4

    neighbor.inject(*(control(on_air, payload) for payload in [
        QUERY,
        signed(me, timestamps(0), name="next"),
        signed(me, timestamps(0), secret=SECRETS["next"]),
        *(signed(me, timestamps(number, skew=-7200 - number)) for number in range(50))]))
    router["lan0"].deliver(control(on_lan, signed(on_lan.ipv4, timestamps(0))))
    expect_drops(router, auth_unsigned=1, auth_unknown_key=1, auth_bad_icv=1, auth_stale=50,
                 control_from_host_port=1)
    assert [router.ctl(f"show {table}") for table in TABLES] == [[]] * len(TABLES)
    assert 1 <= router.log.count(f"the clock of {me} on radio0 is 72") <= 10

    # Not as odmrpd writes it: a packet number, an unknown TLV, and two ICVs among the rest.
    header, others = b"\x0c\x12\x34", timestamps(0) + tlv(200, 1, b"x")
    bare = packet(others, QUERY[1:], header)
    frame = control(on_air, packet(icv(me, bare, "next") + others[:8] + icv(me, bare) + others[8:],
                                   QUERY[1:], header))
    neighbor.inject(frame, frame)
    expect_drops(router, auth_replayed=1)
    assert router.session(GROUP)


def test_what_we_sign_is_as_the_rfc_says_and_wireshark_reads_it(net, lua):  # noqa: F811
    router, neighbor = net.router("router"), net.host("neighbor")
    net.radio((router, neighbor))
    source = net.host("source", router)
    write_keys(router, "next", "old")
    air = router["radio0"].capture_sent()
    started = int(time.time())
    net.start()

    payloads = []
    for group, routers in (GROUP, "224.0.0.109"), ("ff15::123", "ff02::6d"):
        with source.sender(group).streaming(rate=50):
            ip = Ether(until(lambda: air.udp_to(routers), "a query")[0]).payload
        assert isinstance(ip, IPv6) == (":" in group)
        payload = bytes(ip[UDP].payload)
        stamps, messages = payload[3:27], payload[3 + int.from_bytes(payload[1:3], "big"):]
        assert payload == packet(stamps + icv(ip.src, packet(stamps, messages), "next"), messages)
        assert started - 1 <= int.from_bytes(stamps[4:8], "big") <= time.time()
        payloads.append(payload)

    fields = ["_ws.expert", "_ws.malformed", "packetbb.pkttlv.type"]
    assert tshark(payloads, fields) == [["", "", "6,6,5"]] * 2
    assert tshark(payloads, [*fields, "odmrp.message"], lua) == [
        ["", "", "6,6,5", "Join Query"]] * 2


def test_keys_roll_over_under_traffic_and_are_never_shown(net):
    routers = a, b = net.routers("a", "b")
    net.radio((a, b))
    source, sink = net.host("source", a), net.host("sink", b)
    for router in routers:
        write_keys(router, "old")
    net.start(protocol={**PATIENT, "refresh_interval_ms": 200, "route_timeout_ms": 30000,
                        "forwarding_timeout_ms": 30000, "source_idle_timeout_ms": 30000})
    receiver, sender = sink.receiver(GROUP), source.sender(GROUP)
    b.wait_for_member(GROUP)

    def heard_by_a():
        return a.ctl("show counters")["wire_rx_messages"]

    with sender.streaming():
        receiver.wait_for()
        for step in ("old", "next"), ("next", "old"), ("next",):
            for router in routers:
                write_keys(router, *step)
                router.ctl_text("reload")
                before = heard_by_a()
                until(lambda: heard_by_a() > before, "another refresh")
    receiver.expect(range(receiver.numbers()[0], sender.sent))
    assert [name for router in routers for name in router.drops() if "auth" in name] == []

    write_keys(a, "old").chmod(0o644)
    check = a.run(ODMRPD, "-c", a.config_file, "--check", check=False)
    assert check.returncode == 1 and "chmod 600" in check.stderr
    shown = a.log + check.stderr + a.ctl_text("show config") + a.ctl_text("show config", "-j")
    assert not [secret for secret in SECRETS.values() if secret.hex()[:16] in shown]
