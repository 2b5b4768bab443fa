# SPDX-License-Identifier: BSD-3-Clause

"""Wireshark reads our packets: cleanly as it comes, and by name with our dissector."""

import struct
import subprocess

import pytest
from scapy.layers.inet import IP, UDP
from scapy.layers.inet6 import IPv6

from testnet import TOP

DISSECTOR = ["-X", f"lua_script:{TOP / 'scripts/wireshark/odmrp.lua'}"]
LINKTYPE_RAW = 101

GROUP = "0100 ef010203 0003 808000"
NEXT_HOP = "0100 c0000202 0003 808001"
LOOP = GROUP + "0100 c0000201 0003 808001 0480 03c00002 0b0c0d0e 0003 808002"
SESSION = {"source": "192.0.2.1", "group": "239.1.2.3", "round": "4660"}
ROUTERS = "192.0.2.11,192.0.2.12,192.0.2.13,192.0.2.14"


def message(start, rest):
    body = bytes.fromhex(rest)
    return bytes.fromhex(start) + struct.pack("!H", 4 + len(body)) + body


QUERY = message("e093", "c0000201 1234 0000" + GROUP)

# Each message as odmrpd encodes it, and all that the dissector should say of it.
MESSAGES = [
    (QUERY, {"message": "Join Query", **SESSION}),
    (message("e0f3", "c0000201 1e 02 1234 0008 01100169 c81001aa" + GROUP),
     {"message": "Join Query", **SESSION, "hop_limit": "30", "hop_count": "2", "validity": "9",
      "unknown_tlv": "200"}),
    (message("e093", "c0000201 1234 002d 801004c0000202 811010ebd00800 5a20b548 04e2 2328 000000fa"
             "82100400001388 83100903c000020bc000020c" + GROUP),
     {"message": "Join Query", **SESSION, "sender": "192.0.2.2", "latitude": "-33.8688",
      "longitude": "151.2093", "speed": "12.5", "course": "90", "range": "250", "lifetime": "5000",
      "cluster.role": "full gateway", "cluster.head": "192.0.2.11,192.0.2.12"}),
    (message("e193", "c0000201 1234 0009 8000 8100 8210020205" + GROUP + NEXT_HOP),
     {"message": "Join Reply", **SESSION, "next_hop": "192.0.2.2", "ack_required": "1",
      "leaf": "1", "repair.hop_limit": "2", "repair.distance": "5"}),
    (message("e2f3", "c000020b 08 03 0007 000b 8000 81100101 8210021234" + LOOP),
     {"message": "Loop Discovery", **SESSION, "originator": "192.0.2.11", "number": "7",
      "hop_limit": "8", "hop_count": "3", "summit": "0", "min_hops": "1", "loop": ROUTERS}),
    (message("e313", "1234 0004 80100103" + LOOP),
     {"message": "Loop Marking", **SESSION, "summit": "3", "loop": ROUTERS}),
    (message("e19f", "20010db8000000000000000000000001 0001 0000"
             "0120 0d ff0501 0003 808000 0100 fe800000000000000000000000000002 0003 808001"),
     {"message": "Join Reply", "source6": "2001:db8::1", "group6": "ff05:100::", "round": "1",
      "next_hop6": "fe80::2"}),
]
FIELDS = sorted({name for _, fields in MESSAGES for name in fields})
PACKETS = [b"\0" + encoded for encoded, _ in MESSAGES]


def datagram(packet):
    if packet[2:3] == b"\x9f":
        header = IPv6(src="fe80::1", dst="ff02::6d", hlim=1)
    else:
        header = IP(src="10.0.0.1", dst="224.0.0.109", ttl=1)
    return bytes(header / UDP(sport=269, dport=269) / packet)


def tshark(packets, fields, options=()):
    """The values of these fields, a row for each packet."""
    pcap = struct.pack("IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 65535, LINKTYPE_RAW)
    for frame in map(datagram, packets):
        pcap += struct.pack("4I", 0, 0, len(frame), len(frame)) + frame
    done = subprocess.run(
        ["tshark", "-n", "-r", "-", *options, "-T", "fields", *(f"-e{name}" for name in fields)],
        input=pcap, capture_output=True, timeout=120)
    assert done.returncode == 0 and b"Lua" not in done.stderr, done.stderr.decode()
    return [line.split("\t") for line in done.stdout.decode().splitlines()]


@pytest.fixture(scope="module")
def lua(tmp_path_factory):
    """The options that load the dissector. Some builds have no Lua, or refuse it to root."""
    probe = tmp_path_factory.mktemp("lua") / "probe.lua"
    probe.write_text('print("scripts run")')
    done = subprocess.run(["tshark", "-X", f"lua_script:{probe}", "-r", "/dev/null"],
                          capture_output=True, timeout=120)
    if b"scripts run" not in done.stdout:
        pytest.skip("tshark runs no Lua scripts for this user")
    return DISSECTOR


def test_stock_tshark_decodes_every_message_without_warning():
    rows = tshark(PACKETS, ["packetbb.msg.type", "_ws.expert", "_ws.malformed"])
    assert rows == [[str(packet[1]), "", ""] for packet in PACKETS]


def test_every_field_is_named(lua):
    # One compressed block for both addresses, after a packet number and a packet TLV.
    compact = bytes.fromhex("0c 0001 0002 c800") + message(
        "e193", "c0000201 1234 0000 0250 0102 c00002 ef0102 20 0008 80c00100 80200101")
    rows = tshark(PACKETS + [compact], [f"odmrp.{name}" for name in FIELDS] + ["_ws.expert"], lua)
    columns = FIELDS + ["expert"]
    named = [{name: value for name, value in zip(columns, row) if value} for row in rows]
    assert named == [fields for _, fields in MESSAGES] + [
        {"message": "Join Reply", **SESSION, "group": "239.1.2.2", "next_hop": "192.0.2.2"}]


def test_a_malformed_or_foreign_message_hides_no_other(lua):
    broken = message("e193", "c0000201 1234 0000 0100 ef01")
    foreign = message("0103", "0000")
    cuts = [PACKETS[3][:length] for length in range(1, len(PACKETS[3]))]
    rows = tshark([b"\0" + QUERY + foreign + broken + QUERY, b"\0" + foreign, *cuts],
                  ["odmrp.message", "odmrp.malformed", "_ws.col.Info", "_ws.lua.error"], lua)
    assert rows[0] == ["Join Query,Join Reply,Join Query", "1",
                       "Join Query (192.0.2.1, 239.1.2.3) round 4660 and 2 more", ""]
    assert [(row[0], row[3]) for row in rows[1:]] == [("", "")] * (1 + len(cuts))


def test_message_types_are_preferences(lua):
    rows = tshark([b"\0\xf0" + QUERY[1:], b"\0" + QUERY], ["odmrp.message", "packetbb.msg.type"],
                  [*lua, "-o", "odmrp.join_query_type:240"])
    assert rows == [["Join Query", "240"], ["", "224"]]


def test_the_classic_format_is_read(lua):
    query = "01001e02 ef010203 89abcdef c0000201 0a000001"
    gps = "6afd86c0 54310a20 04e26978 00001388"
    data = bytes(IP(src="192.0.2.1", dst="239.1.2.3") / UDP(sport=5001, dport=5001)).hex()
    reply = "02028000 ef010203 0a000001 00000007 c0000201 c0000202 00000000 c0000203 c0000204"
    fields = ["message", "source", "next_hop", "ack_required", "malformed"] + [
        f"classic.{name}" for name in ("round", "number", "forwarder", "longitude", "latitude",
                                       "speed", "direction", "expiration")]
    rows = tshark(map(bytes.fromhex, [query + gps + data, query + data, reply + "000005dc", reply]),
                  [f"odmrp.{name}" for name in fields] + ["udp.dstport", "_ws.lua.error"], lua)
    assert ["|".join(row) for row in rows] == [
        "Join Query|192.0.2.1||||2309737967|||-0.5|51.25|12.5|270|5000|269,5001|",
        "Join Query|192.0.2.1||||2309737967||||||||269,5001|",
        "Join Reply|192.0.2.1,192.0.2.3|192.0.2.2,192.0.2.4|1|||7|0|||||1500|269|",
        "Join Reply||||1|||||||||269|"]
