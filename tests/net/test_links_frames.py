# SPDX-License-Identifier: BSD-3-Clause

"""What Linux hands an `interface` port: long frames, super-frames and bursts."""

import platform
import socket

import pytest
from scapy.layers.inet import IP, UDP
from scapy.layers.l2 import Ether

from testnet import PATIENT, PORT, router as router_module, until
from testnet.traffic import payload

GROUP = "239.1.2.3"
UDP_SEGMENT = 103
RING_SLOTS = 2048


def bridge_hosts(net, group, link_mtu=1500):
    """One router between a sender and a receiver, with their session set up."""
    router = net.router("router")
    source, sink = net.host("source"), net.host("sink")
    net.wire(router, source, link_mtu)
    net.wire(router, sink, link_mtu, join=[group])
    net.start(protocol=PATIENT)
    sender, receiver = source.sender(group), sink.receiver(group)
    receiver.expect(sender.send())
    return router, sender, receiver


def test_jumbo_frames_keep_their_place_among_small_ones(net, group):
    _, sender, receiver = bridge_hosts(net, group, link_mtu=9000)
    for size in [*range(1890, 2020, 3), 4096, 64, 8900, 64, 30000]:
        receiver.expect([*sender.send(size=size), *sender.send()])
    assert receiver.numbers() == list(range(sender.sent))


def test_mtu_can_grow_while_it_runs(net):
    router, sender, receiver = bridge_hosts(net, GROUP)
    for name, interface in router.interfaces.items():
        interface.peer.ip("link set eth0 mtu 9000")
        router.ip(f"link set {name} mtu 9000")
        until(lambda: router.port_info(name)["mtu"] == 9000)
    capture = router["wire1"].capture_sent()

    receiver.expect(sender.send(5, size=8000))
    assert [len(frame) for frame in capture.udp_to(GROUP)] == [8042] * 5


@pytest.mark.parametrize("size, count", [(40, 9), (1000, 60)])
def test_udp_super_frames_are_split(net, group, size, count):
    if tuple(map(int, platform.release().split(".")[:2])) < (6, 2):
        pytest.skip("Linux describes UDP super-frames to packet sockets from 6.2 on")
    router, sender, receiver = bridge_hosts(net, group)
    datagrams = [payload(1 + number, size) for number in range(count)] + [payload(count + 1, 17)]

    sender.socket.setsockopt(socket.IPPROTO_UDP, UDP_SEGMENT, size)
    sender.socket.sendto(b"".join(datagrams), (group, PORT))
    receiver.expect(range(count + 2))
    assert receiver.payloads()[1:] == datagrams
    assert router.port_counters("wire0")["link_rx_split"] == 1


def test_older_kernels_super_frames_are_counted_and_jam_nothing(net, group, monkeypatch, tmp_path):
    """The daemon goes by the kernel's version, which a personality can turn back."""
    disguised = tmp_path / "odmrpd"
    disguised.write_text(f'#!/bin/sh\nexec setarch --uname-2.6 "{router_module.ODMRPD}" "$@"\n')
    disguised.chmod(0o755)
    monkeypatch.setattr(router_module, "ODMRPD", disguised)
    router, sender, receiver = bridge_hosts(net, group)

    for size in 1600, 60000:
        sender.socket.setsockopt(socket.IPPROTO_UDP, UDP_SEGMENT, 1000)
        sender.socket.sendto(bytes(size), (group, PORT))
        sender.socket.setsockopt(socket.IPPROTO_UDP, UDP_SEGMENT, 0)
        receiver.expect([*sender.send(size=1452), *sender.send(size=4000)])
    assert receiver.numbers() == list(range(sender.sent))
    counters = router.port_counters("wire0")
    assert (counters["link_rx_bad_offload"], counters["link_reopened"]) == (2, 0)


def test_burst_waits_in_the_ring_and_its_excess_is_counted(net):
    router, sender, _ = bridge_hosts(net, GROUP)
    burst = RING_SLOTS + 500

    with router.daemon.paused():
        sender.send(burst, rate=1e6)
    until(lambda: router.session(GROUP)["packets"] > 2000)
    until(lambda: router.session(GROUP)["packets"] - 1
          + router.port_counters("wire0")["link_rx_overrun"] >= burst)
    assert router.port_counters("wire0")["link_reopened"] == 0


def test_multicast_in_a_frame_to_our_own_address_is_taken(net):
    router, _, receiver = bridge_hosts(net, GROUP)
    own = router["wire0"]
    host = own.peer["eth0"]

    own.deliver(*(Ether(src=host.mac, dst=mac) / IP(src=host.ipv4, dst=GROUP, ttl=8)
                  / UDP(sport=4000, dport=PORT) / payload(number, 32)
                  for number, mac in [(1, "02:00:00:00:00:99"), (2, own.mac)]))
    receiver.expect([2])
    assert receiver.numbers() == [0, 2]
