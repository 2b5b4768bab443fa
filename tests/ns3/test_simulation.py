# SPDX-License-Identifier: BSD-3-Clause

"""The parts of scripts/simulate that need no ns-3: traces, sweeps, statistics and the aims."""

import math
from dataclasses import replace

import pytest

from simulation import SimulationError
from simulation.aims import aims
from simulation.results import Estimate, Run, SweepResult
from simulation.scenario import MODES, Scenario
from simulation.sweeps import SWEEPS
from simulation.trace import read_trace

TRACE = """\
# nodes: 2, café
$node_(7) set X_ 10.5
$node_(7) set Y_ 2e1
$node_(3) set X_ 0
$node_(3) set Y_ 1
$god_ set-dist 3 7 1
$ns_ at 9.0 "$node_(7) setdest 1 2 3"
$ns_ at 2.0 "$node_(7) setdest 4 5 6"
$ns_ at 2.5 "$god_ set-dist 3 7 2"
"""


def read(tmp_path, data):
    (tmp_path / "moves.tcl").write_bytes(data)
    return read_trace(tmp_path / "moves.tcl")


@pytest.mark.parametrize("data", [
    TRACE.encode(), TRACE.encode("utf-8-sig"), TRACE.encode("utf-16"), TRACE.encode("cp1252"),
    TRACE.replace("\n", " \r\n").replace(" ", "\t").encode(), TRACE.rstrip().encode()],
    ids=["plain", "marked", "utf-16", "code page", "tabs", "unended"])
def test_a_trace_is_renumbered_and_put_in_order(tmp_path, data):
    assert read(tmp_path, data).text().replace(".000000", "").splitlines() == [
        "$node_(0) set X_ 0", "$node_(0) set Y_ 1",
        "$node_(1) set X_ 10.500000", "$node_(1) set Y_ 20",
        '$ns_ at 2 "$node_(1) setdest 4 5 6"', '$ns_ at 9 "$node_(1) setdest 1 2 3"']


@pytest.mark.parametrize("line, complaint", [
    ("$node_(3) set X_ 1,5", "moves.tcl:10: cannot read"),
    ('$ns_ at 1 "$node_(3) set X_ 5"', "moves.tcl:10: cannot read"),
    ('$ns_ at 1 "$node_(3) setdest 1 1 -2"', "moves.tcl:10: the time or the speed"),
    ('$ns_ at 1 "$node_(4) setdest 1 1 2"', "node 4 has no starting X_ or Y_"),
])
def test_what_ns3_would_skip_or_misread_is_refused(tmp_path, line, complaint):
    with pytest.raises(SimulationError, match=complaint):
        read(tmp_path, (TRACE + line).encode())


def test_a_trace_rules_out_a_sweep_of_the_movement(tmp_path):
    with pytest.raises(SimulationError, match="speed cannot be set or varied with a trace"):
        SWEEPS["speed"].scenario(Scenario(trace=tmp_path), 18)


def test_size_keeps_the_density_and_the_shape():
    values = SWEEPS["size"].scenario(Scenario().having("width_m", 1500), 200).values
    assert (values["routers"], values["width_m"], values["height_m"]) == (200, 3000, 2000)


def test_the_users_keys_override_a_modes():
    request = Scenario(keys={"protocol.asym": "true"}).request(MODES["plain"], 1)
    assert request["keys"]["protocol.asym"] == "true"
    assert request["keys"]["protocol.local_repair"] == "false"


def test_the_interval_is_students():
    pytest.importorskip("scipy", reason="scripts/simulate installs scipy")
    estimate = Estimate.of([1, 2, 3, 4, 5, math.nan])
    assert estimate.mean == 3
    assert estimate.margin == pytest.approx(2.776 * math.sqrt(2.5 / 5), rel=1e-3)
    assert (str(estimate), str(Estimate.of([7])), str(Estimate.of([]))) == (
        "3.00 ± 1.96", "7.0", "-")


def test_aims_compare_the_runs_of_one_seed():
    pytest.importorskip("scipy", reason="scripts/simulate installs scipy")

    def runs(*pairs):
        return [Run({"duration_s": 1, "payload_bytes": 1},
                    {"expected": 100, "delivered": delivered, "delay_sum_us": 0,
                     "control_bytes": 100, "data_bytes": sent - 100}) for delivered, sent in pairs]

    result = SweepResult(replace(SWEEPS["speed"], values=[72]), {
        (72, "flooding"): runs((100, 1000), (50, 2000)), (72, "asym"): runs((96, 610), (48, 1220))})
    assert [(str(aim.result), aim.met) for aim in aims(result)] == [
        ("96.0 ± 0.0", True), ("61.0 ± 0.0", False)]
