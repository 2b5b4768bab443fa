# SPDX-License-Identifier: BSD-3-Clause

"""A figure for each sweep, with a panel for each measure."""

import math
from pathlib import Path
from typing import Any

from .results import MEASURES, SweepResult
from .scenario import MODES

PANELS = ("delivery_percent", "delay_ms", "control_kB_per_s", "bytes_per_byte")
# Okabe and Ito's colours, which people who confuse red and green can tell apart.
STYLES = dict(zip(MODES, zip(("#000000", "#e69f00", "#0072b2", "#009e73", "#cc79a7", "#d55e00"),
                             "xvos^D")))
# The same results then give the same file, with its text as text.
SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "odmrpd", "font.size": 9,
            "text.parse_math": False}
WIDE_SPAN = 30


def _places(result: SweepResult) -> list[float]:
    """Values that are not numbers are spaced evenly."""
    try:
        return [float(value) for value in result.sweep.values]
    except ValueError:
        return list(range(len(result.sweep.values)))


def _draw_panel(axes: Any, result: SweepResult, measure: str) -> None:
    sweep, places = result.sweep, _places(result)
    # Side by side, so that the bars do not hide each other.
    step = (max(places) - min(places)) / 120 or 1
    means: list[float] = []
    for order, mode in enumerate(sweep.modes):
        estimates = [result.estimate(value, mode, measure) for value in sweep.values]
        colour, marker = STYLES[mode]
        shift = step * (order - (len(sweep.modes) - 1) / 2)
        axes.errorbar([place + shift for place in places], [each.mean for each in estimates],
                      [0 if math.isnan(each.margin) else each.margin for each in estimates],
                      label=MODES[mode].title, color=colour,
                      marker=marker, markersize=4, linewidth=1.2, elinewidth=0.7)
        means += [each.mean for each in estimates if each.mean > 0]
    axes.set_xticks(places, list(map(str, sweep.values)))
    axes.set(xlabel=sweep.label, title=MEASURES[measure])
    axes.grid(alpha=0.3)
    if measure == "delivery_percent":
        axes.set_ylim(top=101)
    elif measure == "delay_ms" and means and max(means) > WIDE_SPAN * min(means):
        axes.set_yscale("log")
    else:
        axes.set_ylim(bottom=0)


def plot(path: Path, result: SweepResult) -> None:
    from matplotlib import rc_context  # type: ignore
    from matplotlib.figure import Figure  # type: ignore

    with rc_context(SETTINGS):
        figure = Figure(figsize=(9, 5.6))
        figure.subplots_adjust(0.06, 0.08, 0.98, 0.89, wspace=0.16, hspace=0.42)
        for axes, measure in zip(figure.subplots(2, 2).flat, PANELS):
            _draw_panel(axes, result, measure)
        figure.legend(*axes.get_legend_handles_labels(), loc="upper center", ncol=len(MODES),
                      frameon=False, columnspacing=1.2)
        figure.savefig(path, metadata={"Date": None, "Creator": None})
