# SPDX-License-Identifier: BSD-3-Clause

"""The command line, and the scenario and sweeps that it asks for."""

import argparse
import os
from dataclasses import replace
from pathlib import Path

from . import TOP, SimulationError
from .scenario import MODES, PARAMETERS, Scenario
from .sweeps import ONE_POINT, SWEEPS, Sweep, custom_sweep
from .trace import read_trace

DESCRIPTION = """\
Runs odmrpd's own protocol code on ns-3's 802.11 at 2 Mb/s, and writes tables, CSV and plots.
With no sweep, it compares the modes in one scenario. `all` repeats
docs/reference/evaluation.md."""
QUICK = {"warm_up_s": 6, "duration_s": 6}
QUICK_SEEDS = 2


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} has no '='")
    return name.strip(), value.strip()


def _count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 1000:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 to 1000, not {text!r}")
    return int(text)


def _sweep_help(sweep: Sweep) -> str:
    fixed = "".join(f"; with --{PARAMETERS[name].option} {value}"
                    for name, value in sweep.fixed.items())
    return f"  {sweep.name:10}{sweep.label}: {', '.join(map(str, sweep.values))}{fixed}"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/simulate", description=DESCRIPTION, allow_abbrev=False,
        epilog="sweeps:\n" + "\n".join(map(_sweep_help, SWEEPS.values())),
        formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("sweeps", nargs="*", metavar="SWEEP", help="from the list below, or `all`")
    add("--quick", action="store_true", help="two seeds and a few seconds, to see that it works")
    add("--vary", action="append", default=[], type=_assignment, metavar="NAME=V1,V2,...",
        help="a sweep of your own, over a scenario option or a key")
    add("--modes", metavar="MODE,...", help=f"of {', '.join(MODES)} (default: all)")
    add("--seeds", type=_count, metavar="N", help="runs of each point (default: 5 to 20, by sweep)")
    add("--jobs", type=_count, default=len(os.sched_getaffinity(0)), metavar="N",
        help="runs at a time (default: one for each core)")
    add("--output", type=Path, default=TOP / "build/simulate", metavar="FOLDER",
        help="default: build/simulate")

    add = parser.add_argument_group(
        "the scenario", "Members are on the first routers, and sources on the last.").add_argument
    for name, parameter in PARAMETERS.items():
        add(f"--{parameter.option}", dest=name, metavar="N",
            help=f"{parameter.meaning.replace('%', '%%')}; default: {parameter.default}")
    add("--trace", type=Path, metavar="FILE",
        help="an ns-2 mobility trace, in place of --routers, --width, --height and --speed")
    add("--set", action="append", default=[], type=_assignment, metavar="KEY=VALUE",
        help="a key of the daemon's, such as protocol.refresh_interval_ms=2000")
    return parser.parse_intermixed_args()


def base_scenario(options: argparse.Namespace, scratch: Path) -> Scenario:
    scenario = Scenario(keys=dict(options.set))
    if options.trace:
        trace = read_trace(options.trace)
        scenario = replace(scenario.having("routers", len(trace.places)),
                           trace=trace.write(scratch))
    given = {name: vars(options)[name] for name in PARAMETERS if vars(options)[name] is not None}
    for name, value in ((QUICK if options.quick else {}) | given).items():
        scenario = scenario.having(name, value)
    return scenario


def _known(kind: str, names: list[str], known: list[str]) -> list[str]:
    for name in names:
        if name not in known:
            raise SimulationError(f"no {kind} {name!r}; there are {', '.join(known)}")
    return list(dict.fromkeys(names))


def chosen_sweeps(options: argparse.Namespace) -> list[Sweep]:
    names = _known("sweep", options.sweeps, [*SWEEPS, "all"])
    sweeps = [SWEEPS[name] for name in (SWEEPS if "all" in names else names)]
    sweeps += [custom_sweep(name, values) for name, values in dict(options.vary).items()]
    modes = options.modes and _known("mode", options.modes.split(","), list(MODES))
    seeds = options.seeds or (QUICK_SEEDS if options.quick else None)
    return [replace(sweep, modes=modes or sweep.modes, seeds=seeds or sweep.seeds)
            for sweep in sweeps or [ONE_POINT]]
