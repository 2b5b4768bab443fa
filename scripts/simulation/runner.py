# SPDX-License-Identifier: BSD-3-Clause

"""Runs the adapter on every core. Results are saved as they come, so a stopped call can resume."""

import hashlib
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from . import TOP, SimulationError

Request = Mapping[str, Any]
Counts = dict[str, Any]


def adapter() -> Path:
    return Path(os.environ.get("ODMRP_NS3", TOP / "build/tests/ns3/odmrp-ns3"))


def run_once(request: Request) -> Counts:
    done = subprocess.run([adapter(), json.dumps(request)], capture_output=True, text=True)
    if done.returncode != 0:
        raise SimulationError(done.stderr.strip().removeprefix(f"{adapter().name}: ")
                              or f"{adapter()} ended with status {done.returncode}")
    counts: Counts = json.loads(done.stdout)
    return counts


def check_keys(requests: Iterable[Request]) -> None:
    """A run of no length, so that a wrong key shows at once and not after hours."""
    for sample in {json.dumps(request["keys"]): request for request in requests}.values():
        run_once({**sample, "routers": 2, "sources": 0, "members": 0, "trace": None,
                  "warm_up_s": 1, "duration_s": 0})


def effort(request: Request) -> float:
    """Roughly in proportion to a run's time."""
    return float(request["routers"] * request["sources"] * (request["rate_pps"] + 1) *
                 request["duration_s"])


class Progress:
    """One line that changes on a terminal, and otherwise a line for each tenth."""

    def __init__(self, requests: list[Request]) -> None:
        self.runs, self.effort = len(requests), sum(map(effort, requests))
        self.runs_done, self.share = 0, 0.0
        self.start = time.monotonic()

    def advance(self, request: Request) -> None:
        tenths = int(10 * self.share)
        self.runs_done += 1
        self.share += effort(request) / self.effort
        spent = time.monotonic() - self.start
        left = spent * max(1 - self.share, 0) / self.share
        line = (f"{self.runs_done} of {self.runs} runs, {self.share:.0%} of the work, "
                f"in {spent:.0f} s; about {left:.0f} s left")
        finished = self.runs_done == self.runs
        if sys.stderr.isatty():
            print(f"\r{line}\033[K", end="\n" * finished, file=sys.stderr)
        elif finished or int(10 * self.share) > tenths:
            print(line, file=sys.stderr)


class Runner:
    """A saved result counts only for the same request to the same build of the adapter."""

    def __init__(self, folder: Path, jobs: int) -> None:
        self.folder, self.jobs = folder, jobs
        self.build = hashlib.sha256(adapter().read_bytes()).hexdigest()

    def _path(self, request: Request) -> Path:
        name = hashlib.sha256(f"{self.build}{json.dumps(request)}".encode()).hexdigest()
        return self.folder / f"{name[:32]}.json"

    def _run_and_save(self, request: Request) -> Request:
        partial = self._path(request).with_suffix(f".{os.getpid()}")
        partial.write_text(json.dumps(run_once(request)))
        partial.replace(self._path(request))
        return request

    def run(self, requests: list[Request]) -> None:
        check_keys(requests)
        distinct = {self._path(request): request for request in requests}
        needed = [request for path, request in distinct.items() if not path.exists()]
        print(f"{len(needed)} runs to do, {self.jobs} at a time; "
              f"{len(distinct) - len(needed)} are saved already", file=sys.stderr)
        progress, pool = Progress(needed), ThreadPoolExecutor(self.jobs)
        try:
            for done in as_completed([pool.submit(self._run_and_save, one) for one in needed]):
                progress.advance(done.result())
        finally:
            pool.shutdown(cancel_futures=True)

    def counts(self, request: Request) -> Counts:
        counts: Counts = json.loads(self._path(request).read_text())
        return counts
