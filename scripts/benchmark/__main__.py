# SPDX-License-Identifier: BSD-3-Clause

"""Measures odmrpd beside its baselines, verifies what it forwarded, and prints a table.

The exit status is 1 if a case failed or its output was wrong. A missed target only shows in the
table.
"""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path

from testnet import TOP, Network

from . import control, linked, looped, machine
from .measure import FAILURES, Bench, Row, Skipped, progress
from .report import Report

Case = Callable[[Bench], list[Row]]

CASES: dict[str, Case] = {case.__name__: case for case in (
    looped.ingress, looped.single, looped.ipv6, looped.transit, looped.sessions, looped.churn,
    looped.fanout, looped.nohuge, linked.veth, linked.nrlsmf, looped.workers, control.control,
    control.million, linked.latency, linked.lossless, linked.lossless_veth)}


def parse_options() -> argparse.Namespace:
    cases = "\n".join(f"  {name:15}{case.__doc__}" for name, case in CASES.items())
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__,
                                     epilog=f"cases:\n{cases}",
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help="default: all")
    parser.add_argument("--runs", type=int, default=5, help="of each contender (default: 5)")
    parser.add_argument("--seconds", type=float, default=0.5, help="of one run (default: 0.5)")
    parser.add_argument("--output", type=Path, default=TOP / "build/bench", metavar="FOLDER",
                        help="for results.md, .json and .svg (default: build/bench)")
    parser.add_argument("--no-huge", action="store_true", help="reserve and use no hugepages")
    parser.add_argument("--profile", action="store_true",
                        help="afterwards record odmrpd with perf, into FOLDER/CASE.perf")
    options = parser.parse_args()
    for name in options.cases:
        if name not in CASES:
            parser.error(f"no case {name!r}; there are {', '.join(CASES)}")
    if options.runs < 1 or not 0 < options.seconds <= 10:
        parser.error("--runs must be at least 1, and --seconds above 0 and at most 10")
    return options


def run_case(name: str, options: argparse.Namespace, huge: bool, report: Report) -> None:
    profile = options.output.resolve() / f"{name}.perf" if options.profile else None
    start = time.monotonic()
    try:
        with Network() as net:
            bench = Bench(net, options.runs, options.seconds, huge, profile)
            report.rows[name] = CASES[name](bench)
        progress(f" {time.monotonic() - start:.0f} s\n")
    except Skipped as reason:
        report.skipped[name] = str(reason)
        progress(" skipped\n")
    except FAILURES as error:
        report.failed[name] = str(error)
        progress(f" FAILED: {error}\n")


def run(options: argparse.Namespace) -> Report:
    names = list(dict.fromkeys(options.cases or CASES))
    with machine.claimed(hugepages=not options.no_huge) as huge:
        report = Report({**machine.describe(huge), "runs": options.runs,
                         "seconds": options.seconds})
        for place, name in enumerate(names, 1):
            progress(f"[{place}/{len(names)}] {name} ")
            run_case(name, options, huge, report)
    return report


def main() -> int:
    options = parse_options()
    try:
        options.output.mkdir(parents=True, exist_ok=True)
        report = run(options)
        print(report.markdown(), end="")
        (options.output / "results.md").write_text(report.markdown())
        (options.output / "results.json").write_text(report.json())
        report.plot(options.output / "results.svg")
    except FAILURES as error:
        sys.exit(f"bench: {error}")
    progress(f"Wrote results.md, .json and .svg in {options.output}\n")
    return 1 if report.failed else 0


if __name__ == "__main__":
    sys.exit(main())
