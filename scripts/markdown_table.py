# SPDX-License-Identifier: BSD-3-Clause

"""The tables that the benchmark and the simulation print."""

from collections.abc import Sequence


def table(lines: Sequence[Sequence[str]]) -> str:
    """Markdown, aligned so that it also reads well as it is. The first line has the headings."""
    widths = [max(map(len, column)) for column in zip(*lines)]
    ruled = [lines[0], ["-" * width for width in widths], *lines[1:]]
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in ruled)
