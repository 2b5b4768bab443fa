# SPDX-License-Identifier: BSD-3-Clause

"""The benchmark's machinery works, and its verification sees wrong output. No speed is asserted."""

import json

import pytest
from scapy.layers.inet import IP, UDP
from scapy.layers.l2 import Ether

from benchmark import control, frames, linked, looped, pktgen
from benchmark.gateway import HOST, LASTING, Gateway
from benchmark.measure import Bench, Row, Series
from benchmark.peers import Probe, Trial
from benchmark.report import Report
from benchmark.verify import WrongOutput, check_frames, check_verdicts
from testnet import until

TABLE = frames.sessions(50)


@pytest.fixture
def bench(net):
    return Bench(net, runs=1, seconds=0.05, huge=False)


def flipped(frame, at):
    return frame[:at] + bytes([frame[at] ^ 1]) + frame[at + 1:]


@pytest.mark.parametrize("ipv6", [False, True])
@pytest.mark.parametrize("size", [64, 1500])
def test_frames_have_the_checksums_that_scapy_gives(ipv6, size):
    frame = frames.frame(frames.sessions(1, 70_000, ipv6)[0], size, number=1025)
    packet = Ether(frame)
    del packet[UDP].chksum, packet[UDP].len
    if not ipv6:
        del packet[IP].chksum, packet[IP].len
    assert len(frame) == size and bytes(packet) == frame


def test_real_output_passes_and_each_fault_in_it_is_seen(bench):
    gateway, sent = Gateway(bench), frames.from_hosts(TABLE, at_least=4000)
    gateway.start(len(TABLE))
    gateway.build(TABLE)
    gateway.check_sample([sent])
    mac = gateway.mac(gateway.outlets[0])
    first, *rest = frames.read_pcap(gateway.router.folder / "wire1.0")
    for complaint, got in [
        ("counts differ", rest),
        ("counts differ", [first, first, *rest]),
        ("missing or doubled", [rest[0], *rest]),
        ("one number", [rest[len(TABLE) - 1], *rest]),
        ("MAC", [flipped(first, 5), *rest]),
        ("MAC", [flipped(first, 11), *rest]),
        ("TTL", [flipped(first, 22), *rest]),
        ("IP checksum", [flipped(first, 24), *rest]),
        ("UDP", [flipped(first, 40), *rest]),
        ("payload", [flipped(first, 63), *rest]),
    ]:
        with pytest.raises(WrongOutput, match=complaint):
            check_frames(sent, got, mac, transit=False)


def test_counters_that_do_not_add_up_are_seen():
    port = {"rx_packets": 1000, "forwarded": 500, "duplicate": 500, "control": 0}
    check_verdicts(port, copies=True)
    with pytest.raises(WrongOutput, match="accounted for 500"):
        check_verdicts(port)
    with pytest.raises(WrongOutput, match="fresh 100, copies 900"):
        check_verdicts({**port, "forwarded": 100, "duplicate": 900}, copies=True, within=100)


def test_a_router_that_lacks_a_session_gets_no_figure(bench):
    with pytest.raises(WrongOutput, match="packets that came out 2,009"):
        looped.Looped("odmrpd", Gateway(bench, transit=True), TABLE[1:], frames.from_mesh(TABLE))


def test_a_looped_transit_file_stays_half_fresh(bench):
    load = frames.from_mesh(TABLE)
    router = looped.Looped("odmrpd", Gateway(bench, transit=True), TABLE, load)
    with router.turn():
        until(lambda: router.gateway.counter("duplicate") > 20 * len(load), "many loops")
    router.check()


def test_ipv6_is_measured_beside_testpmd_and_verified(bench):
    load = frames.from_hosts(frames.sessions(50, ipv6=True))
    rates = looped.compare(bench, looped.ingress_of(bench, "odmrpd", 50, ipv6=True),
                           looped.macswap(bench, load))
    assert [(rate.name, len(rate.values)) for rate in rates] == [("odmrpd", 1), ("testpmd", 1)]


def test_refreshes_reach_the_control_core(bench):
    router = control.Refreshed(bench, 1000, LASTING)
    assert router.microseconds_each(0.05) > 0
    router.check()


def test_the_probe_counts_what_is_lost(bench):
    gateway = Gateway(bench, outlet=HOST)
    gateway.start(len(TABLE))
    gateway.join(TABLE[10:])
    inlet, outlet = linked.memif(gateway.router, "server")
    gateway.plug(inlet, [outlet])
    probe = Probe(linked.new_node(bench), linked.memif(gateway.router, "client"),
                  frames.from_hosts(TABLE))

    def complete_trial():
        trial = probe.trial(50_000, 0.01)
        return trial.received >= 400 and trial

    trial = until(complete_trial, "the ports to come up and the sessions to form")
    assert (trial.sent, trial.received, trial.copies) == (500, 400, 0)
    assert 0 < trial.median_us <= trial.p99_us


@pytest.mark.parametrize("limit, found", [(1000, 640), (333, 330), (1, 0)])
def test_the_search_ends_just_below_the_first_loss(limit, found):
    def trial(rate):
        return Trial(int(rate), int(min(rate, limit)), 0, 1, 0, 0)

    assert linked.highest_lossless(trial, ceiling=640) == found


def test_the_report_judges_the_median_of_paired_ratios():
    ours, theirs = Series("odmrpd", "Mpps", [10, 30, 90]), Series("testpmd", "Mpps", [20, 100, 100])
    setting = {"cpu": "Z80", "cpus": 2, "linux": 6, "dpdk": 22, "hugepages": False, "runs": 3,
               "seconds": 1}
    report = Report(setting, {"case": [Row("Met", ours, theirs, at_least=0.5),
                                       Row("Missed", ours, theirs, at_least=0.51),
                                       Row("Too high", ours, at_most=29)]}, {"other": "no peer"})
    assert [row["met"] for row in json.loads(report.json())["rows"]] == [True, False, False]
    assert "0.50 (0.30–0.90) | ≥ 0.51 | NO" in report.markdown()
    assert "Skipped `other`: no peer" in report.markdown()


def test_the_pktgen_runner_falls_back_to_testpmd(bench):
    assert [step.size for step in pktgen.steps("frame-sizes")] == [
        64, 128, 256, 512, 1024, 1280, 1518]
    [line] = pktgen.run_script(bench, "many-groups", program=None)
    assert line[:3] == ["many-groups", "1,024", "64"]
