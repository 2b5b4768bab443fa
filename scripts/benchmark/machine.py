# SPDX-License-Identifier: BSD-3-Clause

"""CPUs and hugepages, and the EAL options that follow from them."""

import os
import platform
import re
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from testnet import isolate

HUGEPAGES = Path("/sys/kernel/mm/hugepages/hugepages-2048kB")
HUGEPAGES_NEEDED = 600

_CPUS = sorted(os.sched_getaffinity(0))
# For the control core, any generator, and this script.
HELPER_CPU = _CPUS[0]
# With two CPUs, the second worker has the helper's.
WORKER_CPUS = (_CPUS[-1], _CPUS[max(-2, -len(_CPUS))])

# A process of its own gives the pages back when its input closes, so even SIGKILL leaks none.
_RESERVE = """
before=$(cat nr_hugepages)
echo $((before + $1)) > nr_hugepages || exit
added=$(($(cat nr_hugepages) - before))
echo reserved
read -r _
echo $(($(cat nr_hugepages) - added)) > nr_hugepages
"""


def _pages_short() -> int:
    return HUGEPAGES_NEEDED - int((HUGEPAGES / "free_hugepages").read_text())


@contextmanager
def _hugepages(wanted: bool) -> Iterator[bool]:
    """Tells whether there are enough, having reserved any that were missing if it may."""
    if not wanted or not os.access(HUGEPAGES / "nr_hugepages", os.W_OK):
        yield False
        return
    with subprocess.Popen(["sh", "-c", _RESERVE, "sh", str(max(_pages_short(), 0))],
                          cwd=HUGEPAGES, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          start_new_session=True) as keeper:
        assert keeper.stdout
        keeper.stdout.readline()
        yield _pages_short() <= 0


@contextmanager
def claimed(hugepages: bool) -> Iterator[bool]:
    """Isolates and pins this process, and tells whether there are hugepages. Signals unwind."""
    for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    with _hugepages(hugepages) as huge:
        isolate()
        os.sched_setaffinity(0, [HELPER_CPU])
        yield huge


def eal_options(cpus: Sequence[int], huge: bool, buffers: int, sessions: int = 0) -> list[str]:
    """The main lcore is on the helper's CPU, and a further one on each of `cpus`."""
    lcores = ",".join(f"{lcore}@{cpu}" for lcore, cpu in enumerate([HELPER_CPU, *cpus]))
    megabytes = 64 + (buffers * 2700 + sessions * 300 >> 20)
    memory = ["--in-memory"] if huge else ["--no-huge", "--no-shconf", "-m", str(megabytes)]
    return [f"--lcores={lcores}", "--no-pci", "--log-level=lib.*:warning", *memory]


def describe(huge: bool) -> dict[str, object]:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    dpdk = subprocess.run(["pkg-config", "--modversion", "libdpdk"], capture_output=True, text=True)
    return {"cpu": model[1] if model else platform.machine(), "cpus": len(_CPUS),
            "linux": platform.release().split("-")[0], "dpdk": dpdk.stdout.strip(),
            "hugepages": huge}
