# SPDX-License-Identifier: BSD-3-Clause

"""The programs that odmrpd is compared with, and fed by."""

import json
import os
import re
import shutil
import socket
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from testnet import ODMRPD, TOP, Node, Process, until

from .machine import WORKER_CPUS, eal_options
from .measure import Skipped

BURST = 64  # as odmrpd's
PROBE = ODMRPD.parents[1] / "tests/bench/probe"
# Installed programs have no probe beside them, so scripts/bench builds one.
if not PROBE.exists():
    PROBE = TOP / "build/tests/bench/probe"


class Testpmd:
    """Forwards between two devices, or as `options` say. `buffers` are all that it has."""

    def __init__(self, node: Node, devices: Sequence[str], *options: str, buffers: int, huge: bool,
                 cpus: Sequence[int] = WORKER_CPUS[:1]) -> None:
        # Without hugepages, its default pool puts all buffers in the same cache sets. But that
        # is the only one that a virtio device's peer can read.
        virtio = any(device.startswith("net_virtio") for device in devices)
        pool = [] if huge or virtio else ["--mp-alloc=anon", "--no-iova-contig"]
        self.process = node.spawn(
            "stdbuf", "-oL", "dpdk-testpmd", *eal_options(cpus, huge, buffers),
            *(f"--vdev={device}" for device in devices), "--", "--forward-mode=macswap",
            f"--burst={BURST}", "--mbcache=256", f"--total-num-mbufs={buffers}",
            f"--nb-cores={len(cpus)}", f"--rxq={len(cpus)}", f"--txq={len(cpus)}",
            "--no-flush-rx", "--no-mlockall", "--disable-link-check", *pool, *options)
        self.process.wait_for("Press enter to exit")
        self._telemetry = node.open_socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._telemetry.connect(str(node.folder / "dpdk/rte/dpdk_telemetry.v2"))
        self._telemetry.recv(1 << 16)

    def count(self, port: int, name: str) -> int:
        """One of a device's own statistics, such as opackets."""
        self._telemetry.send(f"/ethdev/stats,{port}".encode())
        return int(json.loads(self._telemetry.recv(1 << 16))["/ethdev/stats"][name])


def find_nrlsmf() -> Path:
    if not os.environ.get("NRLSMF"):
        raise Skipped("set NRLSMF to the path of nrlsmf")
    if not (program := shutil.which(os.environ["NRLSMF"])):
        raise Skipped(f"NRLSMF is {os.environ['NRLSMF']!r}, which is no program")
    return Path(program)


def start_nrlsmf(program: Path, node: Node, inlet: str, outlet: str) -> Process:
    """It numbers and forwards, as odmrpd does at ingress. Its sockets get a /tmp of their own."""
    shutil.copy(program, node.folder / "nrlsmf")
    process = node.spawn("taskset", "-c", WORKER_CPUS[0], "unshare", "--mount", "sh", "-c",
                         'mount -t tmpfs tmpfs /tmp && exec ./nrlsmf "$@"', "sh",
                         "boost", "off", "rpush", f"{inlet},{outlet}")
    until(lambda: Path(f"/proc/{process.pid}/root/tmp/nrlsmf").is_socket() or not process.running,
          "nrlsmf to start")
    return process


@dataclass
class Trial:
    sent: int
    received: int
    copies: int
    seconds: float
    median_us: float
    p99_us: float

    @property
    def lossless(self) -> bool:
        return self.received == self.sent

    @property
    def rate(self) -> float:
        return self.sent / self.seconds


class Probe:
    """tests/bench/probe.c, which sends by the first device and receives by the second."""

    def __init__(self, node: Node, devices: Sequence[str], frames: Sequence[bytes]) -> None:
        (node.folder / "frames").write_bytes(b"".join(frames))
        self._process = node.spawn(PROBE, *eal_options([], False, 8192),
                                   *(f"--vdev={device}" for device in devices), "--", "frames")
        self._process.wait_for("probe: ready")

    def trial(self, rate: float, seconds: float) -> Trial:
        known = len(self._process.output)
        self._process.write(f"{rate} {max(round(rate * seconds), 1)}\n")
        # Looking for the answer meanwhile would take the probe's CPU.
        time.sleep(seconds)
        answer = until(lambda: re.search("{.*}", self._process.output[known:]), "the probe")
        return Trial(**json.loads(answer[0]))
