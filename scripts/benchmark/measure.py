# SPDX-License-Identifier: BSD-3-Clause

"""Contenders take turns, so that a change in the machine's speed meets them all alike."""

import math
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from testnet import CommandError, Network, Process, Unavailable

from .machine import WORKER_CPUS
from .verify import WrongOutput

FAILURES = (WrongOutput, CommandError, OSError, Unavailable)
# For caches to fill again after another contender's turn.
SETTLE_SECONDS = 0.05

T = TypeVar("T")


class Skipped(Exception):
    """The case cannot run here; the message says why."""


@dataclass
class Series:
    """One value for each run."""

    name: str
    unit: str
    values: list[float]

    @property
    def median(self) -> float:
        return statistics.median(self.values)


@dataclass
class Row:
    """With a baseline, the target is for the ratio of each run to the baseline's next to it."""

    title: str
    ours: Series
    baseline: Series | None = None
    at_least: float | None = None
    at_most: float | None = None
    note: str = ""

    @property
    def result(self) -> Series:
        if not self.baseline:
            return self.ours
        return Series("ratio", "", [ours / theirs if theirs else math.inf for ours, theirs
                                    in zip(self.ours.values, self.baseline.values)])

    @property
    def met(self) -> bool | None:
        if self.at_least is not None:
            return self.result.median >= self.at_least
        return None if self.at_most is None else self.result.median <= self.at_most


class Contender:
    """Its processes are stopped except in its turn. `count` reads a counter of packets."""

    def __init__(self, name: str, count: Callable[[], int], *processes: Process) -> None:
        self.name = name
        self._count = count
        self._processes = processes
        self._signal(signal.SIGSTOP)

    def _signal(self, number: int) -> None:
        for process in self._processes:
            if not process.running:
                raise ChildProcessError(f"{process.name} has ended:\n{process.output}")
            process.popen.send_signal(number)

    def resume(self) -> None:
        self._signal(signal.SIGCONT)

    @contextmanager
    def turn(self) -> Iterator[None]:
        self.resume()
        yield
        self._signal(signal.SIGSTOP)

    def _reading(self) -> tuple[float, int]:
        """Dated by the middle of the call, and the quickest of three, since any can be held up."""
        calls = [(time.monotonic(), self._count(), time.monotonic()) for _ in range(3)]
        start, count, end = min(calls, key=lambda call: call[2] - call[0])
        return (start + end) / 2, count

    def mpps(self, seconds: float, wait: Callable[[float], None] = time.sleep) -> float:
        with self.turn():
            wait(SETTLE_SECONDS)
            start, before = self._reading()
            wait(seconds)
            end, after = self._reading()
        return (after - before) / (end - start) / 1e6


def progress(text: str) -> None:
    print(text, end="", file=sys.stderr, flush=True)


@dataclass
class Bench:
    """What a case works with. Its network, and all that runs there, ends with the case."""

    net: Network
    runs: int
    seconds: float
    huge: bool
    profile: Path | None = None

    def alternate(self, *measures: Callable[[], T]) -> list[list[T]]:
        """The values of each. A first run warms up, and is thrown away."""
        runs = []
        for _ in range(self.runs + 1):
            runs.append([measure() for measure in measures])
            progress(".")
        return [list(values) for values in zip(*runs[1:])]

    def rates(self, *contenders: Contender) -> list[Series]:
        """The first contender is the one to profile."""
        def window(contender: Contender) -> Callable[[], float]:
            return lambda: contender.mpps(self.seconds)

        rates = self.alternate(*map(window, contenders))
        if self.profile:
            with contenders[0].turn(), self.profiling(["--cpu", str(WORKER_CPUS[0])]):
                time.sleep(2)
        return [Series(each.name, "Mpps", values) for each, values in zip(contenders, rates)]

    @contextmanager
    def profiling(self, what: Sequence[str]) -> Iterator[None]:
        """`what` are options of perf record. Its command ends when this closes their input."""
        if not self.profile:
            yield
            return
        with subprocess.Popen(["perf", "record", "--quiet", "--no-buildid-cache", *what,
                               "--output", str(self.profile), "cat"], stdin=subprocess.PIPE):
            yield
