# SPDX-License-Identifier: BSD-3-Clause

"""The daemon as a process: starting, stopping, and what it costs at rest."""

import os
import re
import signal
import time
from pathlib import Path

import pytest

from testnet import ODMRPD

GROUP = "239.1.2.3"
SMALL_EAL = ["--no-huge", "--no-pci", "--no-shconf", "-m", "256"]


@pytest.fixture
def router(net):
    """One router between two LANs, with a radio that nobody hears."""
    router = net.router("router")
    net.radio().attach(router)
    net.host("source", router)
    net.host("sink", router)
    return router


def assert_forwards(net):
    receiver = net.nodes["sink"].receiver(GROUP)
    net.nodes["router"].wait_for_member(GROUP)
    receiver.expect(net.nodes["source"].sender(GROUP).send(20))
    receiver.close()


def lcores(count):
    return f"--lcores=(0-{count - 1})@{min(os.sched_getaffinity(0))}"


def threads(router):
    return list(Path(f"/proc/{router.daemon.pid}/task").iterdir())


def cpu_seconds(router):
    nanoseconds = (int((thread / "schedstat").read_text().split()[0]) for thread in threads(router))
    return sum(nanoseconds) / 1e9


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM], ids=lambda s: s.name)
def test_a_signal_ends_it_cleanly_under_traffic(net, router, signal_number):
    router.start()
    assert_forwards(net)
    with net.nodes["source"].sender(GROUP).streaming(2000):
        router.stop(signal_number)
    assert not list(filter(Path.is_socket, router.folder.rglob("*")))


def test_it_starts_again_after_being_killed(net, router):
    router.start()
    router.kill()
    router.start()
    assert_forwards(net)


def test_a_second_daemon_is_refused_and_harms_nothing(net, router):
    router.start()
    second = router.run(ODMRPD, "-c", router.config_file, check=False)
    assert second.returncode == 1 and str(router.control_socket) in second.stderr
    assert_forwards(net)


def test_eal_options_are_passed_through(net, router):
    router.start(eal=[*SMALL_EAL, lcores(3), "--file-prefix=chosen"])
    assert (router.folder / "dpdk/chosen").is_dir()
    assert sum("worker" in (thread / "comm").read_text() for thread in threads(router)) == 2
    assert_forwards(net)


@pytest.mark.parametrize("eal, complaint", [
    (["--no-such-option"], "no-such-option"),
    ([*SMALL_EAL, lcores(1)], "one lcore"),
], ids=["unknown", "no-worker"])
def test_wrong_eal_options_are_named(router, eal, complaint):
    router.configure()
    result = router.run(ODMRPD, *eal, "--", "-c", router.config_file, check=False)
    assert result.returncode == 1 and complaint in result.stderr
    assert not router.control_socket.exists()


def test_at_rest_it_uses_little_cpu_and_memory(net, router):
    router.start()
    process = Path(f"/proc/{router.daemon.pid}")
    if "libasan" in (process / "maps").read_text():
        pytest.skip("a sanitizer multiplies both")
    assert_forwards(net)

    period = 2
    before = cpu_seconds(router)
    time.sleep(period)
    assert (cpu_seconds(router) - before) / period < 0.02
    peak_kb = re.search(r"VmHWM:\s+(\d+) kB", (process / "status").read_text())[1]
    assert int(peak_kb) * 1024 < 128e6
