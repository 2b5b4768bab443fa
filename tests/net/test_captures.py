# SPDX-License-Identifier: BSD-3-Clause

"""Public captures of real senders, which are replayed from the folder in ODMRP_CAPTURES."""

import os
from pathlib import Path

import pytest
from scapy.layers.inet import IP, UDP
from scapy.layers.inet6 import IPv6, IPv6ExtHdrFragment
from scapy.layers.l2 import Ether
from scapy.utils import rdpcap

from streams import IPV6, STEADY, TwoPaths, expect_drops, framed, invariant, packets_to, warm_up
from testnet import PATIENT, until

FOLDER = os.environ.get("ODMRP_CAPTURES")
ANY_SOURCE = ["0.0.0.0/0", "::/0"]

pytestmark = pytest.mark.skipif(not FOLDER, reason="ODMRP_CAPTURES names no folder of captures")


def read(name):
    with Path(FOLDER, name).open("rb") as file:
        return [bytes(packet) for packet in rdpcap(file)]


def replay(mesh, group, frames, expected=None):
    """Every sink must get the expected frames once each, and nothing else."""
    captures = [sink.capture() for sink in mesh.sinks]
    expected = [invariant(frame[14:]) for frame in expected or frames]
    for start in range(0, len(frames), 100):  # no more at once than a small socket buffer takes
        mesh.source.inject(*frames[start:start + 100])
        due = min(start + 100, len(expected))
        until(lambda: all(len(packets_to(each, group)) >= due for each in captures), "the frames")
    mesh.settle(group)
    for capture in captures:
        assert sorted(map(invariant, packets_to(capture, group))) == sorted(expected)
        capture.close()


def made_routable(source, frame):
    """With a TTL to spare, and for IPv6 also other addresses."""
    packet = Ether(frame).payload
    if packet.version == 4:
        packet.ttl, packet.chksum = 32, None
    else:
        packet.src, packet.dst, packet.hlim = source.address(IPV6), IPV6, 32
        if IPv6ExtHdrFragment not in packet:
            packet[UDP].chksum = None
    return framed(source, packet)


def test_streams_of_real_senders(net):
    rtp, pgm, ssdp = "239.0.1.20", "239.255.0.16", "239.255.255.250"
    mesh = TwoPaths(net, sources=ANY_SOURCE)
    # The captures' senders start cold, so their meshes must form within the hold.
    net.start(protocol={**STEADY, **PATIENT})
    warm_up(mesh.source, mesh.sinks, [rtp, pgm, ssdp, IPV6])
    upnp, fragments = read("ndpi/upnp.pcap"), read("pcapplusplus/ip6_fragments.pcap")

    mesh.source.inject(*upnp, *fragments)
    expect_drops(mesh.ingress, low_ttl=7, link_local_group=7 + len(fragments))

    receivers = mesh.receivers(rtp, port=20000)
    replay(mesh, rtp, read("st2110/ST2110-40_ancillary_data.pcap"))
    assert [len(receiver.messages) for receiver in receivers] == [1000] * 3

    frames = read("tcpdump/pgm_zmtp1.pcap")
    routable = [frame for frame in frames if Ether(frame)[IP].ttl > 1]
    assert len(routable) == 13
    replay(mesh, pgm, frames, routable)
    expect_drops(mesh.ingress, low_ttl=8)

    for group, layer in (ssdp, IP), (IPV6, IPv6):
        receivers = mesh.receivers(group, port=3702)
        replay(mesh, group, [made_routable(mesh.source, f) for f in upnp if layer in Ether(f)])
        assert [len(receiver.messages) for receiver in receivers] == [7] * 3
    replay(mesh, IPV6, [made_routable(mesh.source, frame) for frame in fragments])


def test_video_on_a_vlan_needs_a_port_on_that_vlan(net):
    group = "230.200.201.23"
    frame, = read("ndpi/mpegts.pcap")
    datagram = Ether(frame)[UDP]
    a, b = net.routers("a", "b")
    net.radio((a, b))
    source, sink = net.host("source", a, sources=ANY_SOURCE), net.host("sink", b)
    a.add_port("other", role="host", interface="lan0", vlan=3358, addresses=["10.1.17.1/24"],
               sources=ANY_SOURCE)
    net.start(protocol={**STEADY, **PATIENT})
    receiver = sink.receiver(group, port=datagram.dport)
    b.wait_for_member(group)
    source.inject(frame)
    expect_drops(a, unknown_vlan=1)
    assert a.session(group) is None

    a.add_port("video", role="host", interface="lan0", vlan=3359, addresses=["10.1.16.1/24"])
    a.restart()
    source.inject(frame)
    assert until(receiver.payloads) == [bytes(datagram.payload)]


def test_every_frame_of_a_mixed_lan_is_counted(net):
    """On a DPDK device, since an interface leaves its unicast to the kernel."""
    frames = read("pcapplusplus/IgmpPackets.pcap")
    a, host = net.router("a"), net.host("host")
    lan, _ = net.wire(a, host)
    a.add_port("wire0", role="host", device="net_af_packet0,iface=wire0", sources=ANY_SOURCE,
               addresses=[f"{lan.ipv4}/24"])
    net.start()
    host.inject(*frames)
    # The capturing host's own packets were recorded before its NIC gave them a checksum.
    drops = {"link_local_group": 26, "not_multicast": 28, "bad_ip_checksum": 17}
    expect_drops(a, **drops)
    counters = a.port_counters("wire0")
    assert counters["forwarded"] == 0 and a.ctl("show sessions") == []
    assert counters["control"] >= len(frames) - sum(drops.values())
