# SPDX-License-Identifier: BSD-3-Clause

"""Plans the runs, has them done, and reports. A missed aim only shows in the table."""

import argparse
import sys

from . import SimulationError
from .options import base_scenario, chosen_sweeps, parse_options
from .plots import plot
from .report import markdown, write_csv_files
from .results import Run, SweepResult
from .runner import Request, Runner
from .scenario import MODES, Scenario
from .sweeps import Sweep, Value

Plan = dict[tuple[Value, str], list[Request]]


def plan(sweep: Sweep, base: Scenario) -> Plan:
    return {(value, mode): [sweep.scenario(base, value).request(MODES[mode], seed)
                            for seed in range(1, sweep.seeds + 1)]
            for value in sweep.values for mode in sweep.modes}


def simulate(base: Scenario, sweeps: list[Sweep], runner: Runner) -> list[SweepResult]:
    plans = [plan(sweep, base) for sweep in sweeps]
    runner.run([request for each in plans for point in each.values() for request in point])
    return [SweepResult(sweep, {point: [Run(request, runner.counts(request)) for request in runs]
                                for point, runs in each.items()})
            for sweep, each in zip(sweeps, plans)]


def run(options: argparse.Namespace) -> None:
    sweeps, saved = chosen_sweeps(options), options.output.resolve() / "saved"
    saved.mkdir(parents=True, exist_ok=True)
    base = base_scenario(options, saved)
    results = simulate(base, sweeps, Runner(saved, options.jobs))
    tables = markdown(base, results)
    print(tables, end="")
    (options.output / "results.md").write_text(tables, encoding="utf-8")
    write_csv_files(options.output, results)
    for result in results:
        plot(options.output / f"{result.sweep.name}.svg", result)
    print(f"Wrote results.md, results.csv, runs.csv and the plots in {options.output}",
          file=sys.stderr)


def main() -> None:
    try:
        run(parse_options())
    except (SimulationError, OSError) as error:
        sys.exit(f"simulate: {error}")
    except KeyboardInterrupt:
        sys.exit("\nsimulate: stopped; the same command goes on from here")


if __name__ == "__main__":
    main()
