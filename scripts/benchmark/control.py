# SPDX-License-Identifier: BSD-3-Clause

"""Cases for the control core of a router in transit. For each session and round it takes a query,
a reply and an acknowledgement, and sends one of each."""

import time
from itertools import cycle
from pathlib import Path

from . import frames
from .gateway import BATCH, LASTING, Gateway, batches
from .measure import Bench, Row, Series, progress
from .verify import require_equal

SESSIONS = 100_000
REFRESH_SECONDS = 3
PER_SECOND = SESSIONS / REFRESH_SECONDS


def empty_router(bench: Bench) -> Gateway:
    gateway = Gateway(bench, transit=True)
    gateway.start(1, huge=False)
    return gateway


class Refreshed:
    """Without hugepages, so that all of its memory shows as resident."""

    def __init__(self, bench: Bench, sessions: int, protocol: dict[str, int]) -> None:
        table = frames.sessions(sessions)
        self.gateway = Gateway(bench, transit=True)
        self._sessions = self._rounds = sessions
        self._batches = cycle(batches(frames.shuffled(table)))
        self.gateway.start(sessions, huge=False, protocol=protocol)
        self.gateway.build(table)
        progress("+")

    def _cpu_seconds(self) -> float:
        pid = self.gateway.router.daemon.pid
        return int(Path(f"/proc/{pid}/task/{pid}/schedstat").read_text().split()[0]) / 1e9

    def microseconds_each(self, seconds: float) -> float:
        """Refreshes the next sessions, evenly, and times the control core's thread."""
        count = max(round(seconds * PER_SECOND / BATCH), 1) * BATCH
        start, before = time.monotonic(), self._cpu_seconds()
        for done in range(BATCH, count + 1, BATCH):
            self.gateway.relay_round(next(self._batches))
            time.sleep(max(start + done / PER_SECOND - time.monotonic(), 0))
        self._rounds += count
        return (self._cpu_seconds() - before) / count * 1e6

    def bytes_each(self, empty: Gateway) -> Series:
        grown = self.gateway.router.daemon.private_bytes() - empty.router.daemon.private_bytes()
        return Series(f"{self._sessions:,} sessions", "bytes", [grown / self._sessions])

    def check(self) -> None:
        self.gateway.require_replies(self._rounds)
        counters = self.gateway.ask("show counters")
        require_equal({"rounds": self._rounds, **{name: counters[name] for name in (
            "queries_relayed", "replies_accepted", "replies_sent", "replies_acknowledged")}})
        require_equal({"sessions": self._sessions, "created": counters["sessions_created"],
                       "in the table": self.gateway.level("sessions")})


def control(bench: Bench) -> list[Row]:
    """The control core's load and memory with 100,000 sessions; each run is a round of 3 s"""
    empty = empty_router(bench)
    # These neighbours share a CPU with the control core, so they get longer to answer.
    router = Refreshed(bench, SESSIONS, {"refresh_interval_ms": REFRESH_SECONDS * 1000,
                                         "ack_timeout_ms": 700})
    with bench.profiling(["--tid", str(router.gateway.router.daemon.pid)]):
        [each] = bench.alternate(lambda: router.microseconds_each(REFRESH_SECONDS))
    router.check()
    load = Series("load", "of a core", [value * PER_SECOND / 1e6 for value in each])
    return [Row("Control core, 100,000 sessions every 3 s", load, at_most=0.5),
            Row("Memory for each of them", router.bytes_each(empty), at_most=1024)]


def million(bench: Bench) -> list[Row]:
    """Time and memory for each of 1,000,000 sessions, against each of 100,000"""
    empty = empty_router(bench)
    large, small = Refreshed(bench, 10 * SESSIONS, LASTING), Refreshed(bench, SESSIONS, LASTING)
    slow, quick = bench.alternate(lambda: large.microseconds_each(bench.seconds),
                                  lambda: small.microseconds_each(bench.seconds))
    large.check()
    small.check()
    return [Row("1,000,000 sessions, time for each", Series("1,000,000 sessions", "µs", slow),
                Series("100,000 sessions", "µs", quick), at_most=1.5),
            Row("1,000,000 sessions, memory for each", large.bytes_each(empty),
                small.bytes_each(empty), at_most=1.5)]
