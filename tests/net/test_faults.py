# SPDX-License-Identifier: BSD-3-Clause

"""Crashes, pauses and steps of the clock, on a line: source - first - relay - last - sink.

test_daemon.py has the second daemon, and test_links_drivers.py the XDP program of a killed one.
"""

import time
from glob import glob

import pytest
from streams import IPV4

from testnet import until

REFRESH_MS = 1000
RATE = 100


class Line:
    def __init__(self, net):
        self.routers = self.first, self.relay, self.last = net.routers("first", "relay", "last")
        net.radio((self.first, self.relay), (self.relay, self.last))
        self.source, self.sink = net.host("source", self.first), net.host("sink", self.last)

    def counts(self, name):
        return [router.ctl("show counters")[name] for router in self.routers]

    def follow_rounds(self, count):
        goal = self.counts("queries_accepted")[-1] + count
        until(lambda: self.counts("queries_accepted")[-1] >= goal, f"{count} more rounds")


@pytest.fixture
def line(net):
    return Line(net)


def test_delivery_is_back_within_two_refreshes_of_a_crash(net, line):
    for router in line.routers:
        router.add_port("local", role="host", tap="odmrp0",
                        addresses=[f"10.77.200.{router.number}/32"])
    net.start(protocol={"refresh_interval_ms": REFRESH_MS})
    receiver = line.sink.receiver(IPV4)

    with line.source.sender(IPV4).streaming(RATE) as sender:
        receiver.wait_for()
        for router in line.routers:
            router.kill()
            router.start()
            restarted = sender.sent
            receiver.wait_for(restarted)
            # Lost datagrams are a clock that stands still when the machine does.
            lost = min(number for number in receiver.numbers() if number >= restarted) - restarted
            assert lost / RATE <= 2 * REFRESH_MS / 1000, f"after {router} was killed"
            assert "odmrp0" in router.ip("link show")


def test_a_paused_router_blacklists_no_one(net, line):
    """It stops with a reply pending, and the acknowledgement comes while it cannot read."""
    ack_seconds = 0.5
    net.start(protocol={"refresh_interval_ms": 60_000, "ack_timeout_ms": int(ack_seconds * 1000),
                        "retransmissions": 0, "asym": False, "local_repair": False})
    with line.source.sender(IPV4).streaming(RATE) as sender:
        until(lambda: line.last.session(IPV4), "the first query")
        replies = line.last["radio0"].capture_sent()
        acks = line.relay["radio0"].capture_sent()
        with line.relay.daemon.paused():
            receiver = line.sink.receiver(IPV4)
            until(lambda: replies.udp_to("224.0.0.109"), "the reply")
            line.last.daemon.pause()
        until(lambda: acks.udp_to("224.0.0.109"), "the acknowledgement")
        time.sleep(2 * ack_seconds)
        line.last.daemon.resume()
        receiver.wait_for(sender.sent)
    assert line.counts("replies_acknowledged")[-1] == 1
    assert line.counts("neighbors_blacklisted") == [0, 0, 0]


def test_a_step_of_the_wall_clock_changes_nothing(net, line, monkeypatch):
    library = glob("/usr/lib/*/faketime/libfaketimeMT.so.1")
    if not library:
        pytest.skip("needs libfaketime")
    offset = net.folder / "offset"
    offset.write_text("+0")
    protocol = {"refresh_interval_ms": 400, "ack_timeout_ms": 80}
    with monkeypatch.context() as patch:
        for name, value in {"LD_PRELOAD": library[0], "FAKETIME_TIMESTAMP_FILE": str(offset),
                            "FAKETIME_NO_CACHE": "1", "FAKETIME_DONT_FAKE_MONOTONIC": "1",
                            "ASAN_OPTIONS": "verify_asan_link_order=0"}.items():
            patch.setenv(name, value)
        line.relay.configure(protocol=protocol)
        line.relay.start()
    net.start(protocol=protocol)
    receiver = line.sink.receiver(IPV4)

    with line.source.sender(IPV4).streaming(RATE) as sender:
        receiver.wait_for()
        for step in "+400d", "-400d":
            offset.write_text(step)
            line.follow_rounds(2)
            receiver.wait_for(sender.sent)
    assert line.counts("neighbors_blacklisted")[1] == 0
