# SPDX-License-Identifier: BSD-3-Clause

"""The results as a table, as JSON and as a plot."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path

from markdown_table import table

from .measure import Row, Series

HEADINGS = ["Case", "odmrpd", "Baseline", "Result (range)", "Target", "Met"]
COLOURS = {True: "#2a7f62", False: "#c0392b"}


def number(value: float) -> str:
    """To about three digits, and never with an exponent."""
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f}"


def _amount(series: Series) -> str:
    return f"{number(series.median)} {series.unit}".strip()


def _cells(row: Row) -> list[str]:
    result = row.result
    target = (f"≥ {row.at_least:,g}" if row.at_least is not None else
              f"≤ {row.at_most:,g}" if row.at_most is not None else "")
    return [row.title, _amount(row.ours),
            f"{row.baseline.name}: {_amount(row.baseline)}" if row.baseline else "",
            f"{number(result.median)} ({number(min(result.values))}–{number(max(result.values))})",
            target, {True: "yes", False: "NO", None: ""}[row.met]]


@dataclass
class Report:
    """`skipped` and `failed` give the reason for each such case."""

    setting: Mapping[str, object]
    rows: dict[str, list[Row]] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)

    def _all_rows(self) -> list[Row]:
        return [row for rows in self.rows.values() for row in rows]

    def markdown(self) -> str:
        rows = self._all_rows()
        setting = ("{cpus} CPUs, {cpu}; Linux {linux}; DPDK {dpdk}; {pages}. "
                   "Medians of {runs} runs, with windows of {seconds} s.").format(
            **self.setting, pages="2 MB hugepages" if self.setting["hugepages"] else "no hugepages")
        notes = [*(f"- {row.title}: {row.note}" for row in rows if row.note),
                 *(f"- Skipped `{case}`: {why}." for case, why in self.skipped.items()),
                 *(f"- FAILED `{case}`: {why}" for case, why in self.failed.items())]
        parts = [table([HEADINGS, *map(_cells, rows)]), setting, "\n".join(notes)]
        return "\n\n".join(filter(None, parts)) + "\n"

    def json(self) -> str:
        rows = [{"case": case, **asdict(row), "result": row.result.median, "met": row.met}
                for case, rows in self.rows.items() for row in rows]
        return json.dumps({"setting": self.setting, "rows": rows, "skipped": self.skipped,
                           "failed": self.failed}, indent=1) + "\n"

    def plot(self, path: Path) -> None:
        """A bar for each row that has a target, scaled so that 1 just meets it."""
        from matplotlib.figure import Figure  # type: ignore

        rows = [row for row in self._all_rows() if row.met is not None]
        figure = Figure(figsize=(10, 1.2 + 0.35 * len(rows)), layout="constrained")
        axes = figure.subplots()
        for place, row in enumerate(rows):
            low, middle, high = sorted(
                value / row.at_least if row.at_least else (row.at_most or 0) / max(value, 1e-9)
                for value in (min(row.result.values), row.result.median, max(row.result.values)))
            axes.barh(place, middle, xerr=[[middle - low], [high - middle]],
                      color=COLOURS[bool(row.met)])
            axes.annotate(f"  {_amount(row.result)}", (high, place), va="center")
        axes.set_yticks(range(len(rows)), [f"{row.title} ({_cells(row)[4]})" for row in rows])
        axes.invert_yaxis()
        axes.margins(x=0.2)
        axes.axvline(1, color="black", linestyle="--")
        axes.set_xlabel("Times better than the target: median and range")
        figure.savefig(path)
