# SPDX-License-Identifier: BSD-3-Clause

"""The results as Markdown tables and as CSV."""

import csv
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from markdown_table import table

from .aims import aims
from .results import MEASURES, SweepResult
from .scenario import MODES, MOVEMENT, PARAMETERS, Scenario

Row = Mapping[str, object]


def _sweep_table(result: SweepResult) -> str:
    lines = [[result.sweep.label, "Mode", *MEASURES.values()]]
    lines += [[str(value), MODES[mode].title,
               *(str(result.estimate(value, mode, measure)) for measure in MEASURES)]
              for value, mode in result.runs]
    return table([line[not result.sweep.varies:] for line in lines])


def _describe(base: Scenario) -> str:
    options = [f"--{PARAMETERS[name].option} {value:g}" for name, value in base.values.items()
               if not (base.trace and name in MOVEMENT)]
    options += [f"--set {key}={value}" for key, value in base.keys.items()]
    return f"Scenario{', with a trace' if base.trace else ''}: `{' '.join(options)}`"


def markdown(base: Scenario, results: Sequence[SweepResult]) -> str:
    """The aims are for the stock scenario and settings, and so are left out for any other."""
    parts = [_describe(base)]
    parts += [f"## {result.sweep.name}\n\nSeeds: {result.sweep.seeds}. Means, with 95% confidence "
              f"intervals.\n\n{_sweep_table(result)}" for result in results]
    lines = [[aim.title, str(aim.result), f"{aim.test} {aim.bound}", "yes" if aim.met else "NO"]
             for result in results for aim in aims(result)]
    if lines and base == Scenario():
        parts.append("## Aims\n\n" + table([["With the defaults", "Result", "Aim", "Met"], *lines]))
    return "\n\n".join(parts) + "\n"


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.6g}"
    return value


def _write_csv(path: Path, rows: Iterable[Row]) -> None:
    cells = [{name: _cell(value) for name, value in row.items()} for row in rows]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(cells[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(cells)


def _point_rows(result: SweepResult) -> Iterator[Row]:
    for value, mode in result.runs:
        row = {"sweep": result.sweep.name, "value": value, "mode": mode,
               "seeds": result.sweep.seeds}
        for measure in MEASURES:
            estimate = result.estimate(value, mode, measure)
            row |= {measure: estimate.mean, f"{measure}_ci95": estimate.margin}
        yield row


def _run_rows(result: SweepResult) -> Iterator[Row]:
    for (value, mode), runs in result.runs.items():
        for run in runs:
            counts = dict(run.counts)
            counters = counts.pop("counters")
            yield {"sweep": result.sweep.name, "value": value, "mode": mode,
                   **{name: run.request[name] for name in ("seed", *PARAMETERS)},
                   "keys": " ".join(map("=".join, run.request["keys"].items())),
                   **run.measures, **counts, **counters}


def write_csv_files(folder: Path, results: Sequence[SweepResult]) -> None:
    _write_csv(folder / "results.csv", (row for result in results for row in _point_rows(result)))
    _write_csv(folder / "runs.csv", (row for result in results for row in _run_rows(result)))
