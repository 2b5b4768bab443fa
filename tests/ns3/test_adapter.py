# SPDX-License-Identifier: BSD-3-Clause

"""Networks so small that their results can be worked out, through scripts/simulate."""

import csv
import os
import subprocess
from xml.etree import ElementTree

import pytest

from simulation import TOP
from simulation.runner import adapter, run_once
from simulation.scenario import MODES, Scenario
from simulation.trace import read_trace

pytestmark = pytest.mark.skipif(not adapter().exists(),
                                reason="the ns-3 adapter is not built; scripts/simulate builds it")

FRAME = 24 + 8 + 20 + 8 + 512 + 4
FRAME_US = 192 + FRAME * 8 // 2
ONE_STREAM = {"sources": 1, "members": 1, "rate_pps": 10, "warm_up_s": 6, "duration_s": 10}
SMALL = ("--routers 8 --width 400 --height 400 --sources 1 --members 3 --warm-up 5 --duration 3 "
         "--seeds 2 --modes flooding,asym").split()


@pytest.fixture
def field(tmp_path):
    """Runs routers at these places. The first has the member, and the last the source."""
    def run(*places, mode="asym", moves="", seed=1, keys=None, **values):
        path = tmp_path / "places.tcl"
        path.write_text("".join(f"$node_({node}) set X_ {x}\n$node_({node}) set Y_ {y}\n"
                                for node, (x, y) in enumerate(places)) + moves)
        scenario = Scenario({**Scenario().values, **ONE_STREAM, "routers": len(places), **values},
                            keys or {}, read_trace(path).write(tmp_path))
        counts = run_once(scenario.request(MODES[mode], seed))
        assert counts["duplicates"] == 0 and 95 <= counts["expected"] <= 105
        return {**counts, "share": counts["delivered"] / counts["expected"]}
    return run


@pytest.fixture
def simulate(tmp_path):
    def run(*arguments):
        return subprocess.run([TOP / "scripts/simulate", "--output", tmp_path, *arguments],
                              env={**os.environ, "ODMRP_NS3": str(adapter())},
                              capture_output=True, text=True, timeout=300)
    return run


@pytest.mark.parametrize("range_m", [250, 4000])
def test_the_range_is_sharp(field, range_m):
    assert field((0, 0), (range_m - 1, 0), mode="flooding", range_m=range_m)["share"] == 1
    assert field((0, 0), (range_m + 1, 0), mode="flooding", range_m=range_m)["share"] == 0


def test_flooding_uses_every_router_and_odmrp_only_the_path(field):
    line = (0, 0), (200, 0), (600, 0), (400, 0)
    flooded, routed = field(*line, mode="flooding"), field(*line)
    assert flooded["control_bytes"] == 0 < routed["control_bytes"]
    for counts, senders in ((flooded, 4), (routed, 2)):
        assert counts["share"] >= 0.98
        assert counts["data_frames"] == pytest.approx(senders * counts["expected"], abs=senders)
        assert counts["data_bytes"] == FRAME * counts["data_frames"]


def test_a_hop_takes_a_frames_time_and_a_relay_adds_half_the_jitter(field):
    def delay(*places, jitter):
        counts = field(*places, mode="flooding", keys={"protocol.data_jitter_us": str(jitter)})
        return counts["delay_sum_us"] / counts["delivered"]

    assert delay((0, 0), (200, 0), jitter=20000) == pytest.approx(FRAME_US, abs=100)
    assert delay((0, 0), (200, 0), (400, 0), jitter=20000) == pytest.approx(
        2 * FRAME_US + 10000, abs=2000)


def test_two_relays_collide_unless_the_data_has_jitter(field):
    diamond = (0, 0), (200, 50), (200, -50), (400, 0)
    assert field(*diamond, mode="flooding", keys={"protocol.data_jitter_us": "0"})["share"] == 0
    assert field(*diamond, mode="flooding")["share"] >= 0.95


def test_a_one_way_link_carries_flooding_one_way_and_odmrp_neither(field):
    def shares(mode):
        return {field((0, 0), (200, 0), mode=mode, seed=seed, one_way_percent=100)["share"]
                for seed in range(1, 7)}

    assert shares("flooding") == {0, 1}
    assert shares("asym") == {0}


def test_a_member_that_drives_into_range_is_served_from_then(field):
    counts = field((0, 690), (0, 0), mode="flooding", moves='$ns_ at 0 "$node_(0) setdest 0 0 40"')
    assert counts["share"] == pytest.approx(0.5, abs=0.03)


def test_fixes_foretell_the_real_track(field):
    counts = field((0, 0), (100, 0), mode="prediction",
                   moves='$ns_ at 0 "$node_(0) setdest 900 300 12"')
    assert counts["counters"]["paths_predicted"] > 0
    assert counts["counters"]["position_track_changes"] == 0


def test_a_sweep_writes_its_tables_and_plot_and_is_not_run_twice(simulate, tmp_path):
    first = simulate(*SMALL, "--vary", "rate=1,4")
    assert first.returncode == 0, first.stderr
    assert "8 runs to do" in first.stderr and "8 of 8 runs" in first.stderr
    assert first.stdout == (tmp_path / "results.md").read_text()
    runs = list(csv.DictReader((tmp_path / "runs.csv").open()))
    points = list(csv.DictReader((tmp_path / "results.csv").open()))
    assert [(row["value"], row["mode"]) for row in points] == [
        ("1", "flooding"), ("1", "asym"), ("4", "flooding"), ("4", "asym")]
    sent = [(int(run["data_bytes"]) + int(run["control_bytes"])) / 3000 for run in runs[-2:]]
    assert float(points[-1]["air_kB_per_s"]) == pytest.approx(sum(sent) / 2, rel=1e-4)
    assert "Flooding" in "".join(ElementTree.parse(tmp_path / "vary-rate.svg").getroot().itertext())

    again = simulate(*SMALL, "--vary", "rate=1,4")
    assert "0 runs to do" in again.stderr and again.stdout == first.stdout


def test_one_seed_that_delivers_nothing_is_reported_and_claims_no_aim(simulate, tmp_path):
    done = simulate(*"sparse --routers 20 --width 90000 --duration 2 --seeds 1".split())
    assert done.returncode == 0, done.stderr
    assert "--routers 20 --width 90000" in done.stdout and "Aims" not in done.stdout
    assert "| -  " in done.stdout and (tmp_path / "sparse.svg").exists()


def test_the_count_waits_for_the_mesh_to_settle(field):
    def rounds(**keys):
        counts = field((0, 0), (200, 0), warm_up_s=0, keys=keys)
        return counts["counters"]["queries_originated"]

    assert rounds(**{"protocol.forwarding_timeout_ms": "39000"}) == rounds() + 10


def test_a_seed_fixes_the_run():
    scenario = Scenario({**Scenario().values, **ONE_STREAM, "routers": 12, "duration_s": 2})
    first, again, other = (run_once(scenario.request(MODES["asym"], seed)) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("arguments, complaint", [
    ("--routers 10", "20 members need as many routers, and there are 10"),
    ("--speed fast", "speed must be a number, not 'fast'"),
    ("--payload 9000", "payload must be a whole number from 4 to 1472"),
    ("--set protocol.jiter_ms=5", "did you mean jitter_ms"),
    ("--vary protocol.hop_limit=8,0", "hop_limit"),
    ("--vary colour=red", "cannot vary 'colour'"),
    ("--modes olsr", "no mode 'olsr'"),
    ("spead", "no sweep 'spead'"),
    ("--trace missing.tcl", "missing.tcl"),
])
def test_bad_input_is_named_before_any_run(simulate, arguments, complaint):
    done = simulate(*arguments.split())
    assert done.returncode == 1 and done.stderr.count("\n") == 1
    assert complaint in done.stderr
