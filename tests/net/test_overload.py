# SPDX-License-Identifier: BSD-3-Clause

"""Floods against a router that delivers a stream, and a shortage of buffers.

    source - upstream - router - sink       The flooder shares the radio, or the sink's LAN.
"""

import sys
from pathlib import Path

import pytest
from streams import IPV4, STEADY, warm_up

from testnet import until

FLOODS = Path(__file__).with_name("floods.py")
ROUNDS = 4
# Small, so that a flood reaches them at once.
LIMITS = {"max_sessions": 500, "max_groups_per_port": 500, "max_messages_per_second": 4000}


@pytest.fixture(autouse=True)
def prompt_reuse(monkeypatch):
    """AddressSanitizer would otherwise keep freed memory back, which looks like growth."""
    monkeypatch.setenv("ASAN_OPTIONS", "quarantine_size_mb=0")


def level(router, name):
    return router.ctl("show fwd stats all")[name]


def follow_rounds(router, count):
    """Waits for this many rounds of the stream that were both heard and acknowledged."""
    rounds = set()

    def enough():
        rounds.update(ack["seq"] for ack in router.show(f"acks group {IPV4}")
                      if ack["state"] == "acknowledged")
        return len(rounds) > count

    until(enough, f"{count} acknowledged rounds")


@pytest.mark.parametrize("kind, port, refusal", [
    ("queries", "radio0", "message_rate_limit"),
    ("reports", "lan0", "membership_group_limit"),
    ("first_packets", "lan0", "session_limit"),
    ("garbage", "radio0", "wire_malformed"),
])
def test_a_stream_outlasts_a_flood(net, kind, port, refusal):
    upstream, router = net.routers("upstream", "router")
    radio = net.radio((upstream, router))
    source, sink, flooder = net.host("source", upstream), net.host("sink"), net.host("flooder")
    lan = net.lan(router, sink)
    own = (radio if port == "radio0" else lan).attach(flooder)
    if port == "radio0":
        radio.link((flooder, router), one_way=True)
    net.start(protocol={**STEADY, "refresh_interval_ms": 250}, limits=LIMITS,
              datapath={"held_packets": 256})
    warm_up(source, [sink], [IPV4])
    receiver = sink.receiver(IPV4)

    with source.sender(IPV4).streaming(100) as sender:
        flood = flooder.spawn(sys.executable, FLOODS, kind, own.mac, own.ipv4)
        until(lambda: router.drops().get(refusal, 0) > 2000, f"the flood to count as {refusal}")
        follow_rounds(router, 1)
        memory, first = router.daemon.private_bytes(), sender.sent
        follow_rounds(router, ROUNDS)
        receiver.wait_for(first + 50)
        assert flood.running
        assert router.daemon.private_bytes() - memory < 3 << 20
        flood.close()

    assert len(router.log.splitlines()) < 30
    until(lambda: level(router, "buffers_in_use") == 0, "every buffer to come back")
    receiver.expect(sender.send(20))


def test_it_recovers_from_a_shortage_of_buffers(net):
    """A burst waits in the kernel, and then needs more buffers than the control queue leaves."""
    router = net.router("router")
    source, sink = net.host("source", router), net.host("sink", router, join=[IPV4])
    net.start(protocol=STEADY, datapath={"buffers": 1024})
    receiver, sender = sink.receiver(IPV4), source.sender(IPV4)
    own = source["eth0"]

    flood = source.spawn(sys.executable, FLOODS, "reports", own.mac, own.ipv4)
    until(lambda: router.drops().get("link_rx_no_buffer"), "the buffers to run out")
    flood.close()
    until(lambda: level(router, "buffers_in_use") == 0, "every buffer to come back")
    receiver.expect(sender.send(20))
