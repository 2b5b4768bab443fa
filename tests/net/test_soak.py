# SPDX-License-Identifier: BSD-3-Clause

"""scripts/soak, for a few seconds, and its verdicts."""

import re
import subprocess

import pytest
import soak_mesh

from testnet import TOP


def test_a_short_soak_passes(net):
    result = subprocess.run([TOP / "scripts/soak", "--routers", "4", "--seconds", "2"],
                            capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stderr
    assert re.search(r"[1-9]\d* deliveries, \d+ link changes, 1 restarts.*\nsoak: passed",
                     result.stdout)


def test_a_duplicate_growth_and_a_crash_each_fail_it(net, monkeypatch):
    station = soak_mesh.Station(net, 0)
    net.start()

    for _ in range(2):
        station.host.sender(soak_mesh.GROUPS[0]).send()
    with pytest.raises(soak_mesh.Failure, match="datagram 0 .* twice"):
        station.collect()

    monkeypatch.setattr(soak_mesh, "SETTLED_SECONDS", 0)
    station.growth()
    station.settled_bytes -= 2 * soak_mesh.MOST_GROWTH
    with pytest.raises(soak_mesh.Failure, match="has grown"):
        station.growth()

    station.router.kill()
    with pytest.raises(soak_mesh.Failure, match="crashed"):
        station.growth()
