# SPDX-License-Identifier: BSD-3-Clause

"""ns-2 mobility traces. ns-3 passes over lines that it cannot read, so they are checked here."""

import codecs
import hashlib
import re
from dataclasses import dataclass, field
from pathlib import Path

from . import SimulationError

NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?)"
NODE = r"\$node_\((\d{1,9})\)"
PLACE = re.compile(rf"{NODE} set ([xyz])_ {NUMBER}")
MOVE = re.compile(rf'\$ns_ at {NUMBER} " ?{NODE} setdest {NUMBER} {NUMBER} {NUMBER} ?"')
# setdest also writes hop counts for ns-2's God object.
IGNORED = re.compile(r'(\$ns_ at \S+ " ?)?\$god_ .*|')
FORMS = """'$node_(0) set X_ 10' or '$ns_ at 2.5 "$node_(0) setdest X Y SPEED"'"""
# A slower leg would end beyond the reach of ns-3's clock, and is as good as a stop.
CRAWL_MPS = 1e-4

# The longer marks come first, since UTF-32's begins as UTF-16's does.
MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32",
         codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


@dataclass
class Trace:
    places: dict[int, dict[str, float]] = field(default_factory=dict)
    moves: list[tuple[float, int, float, float, float]] = field(default_factory=list)

    def add(self, line: str) -> None:
        if place := PLACE.fullmatch(line):
            self.places.setdefault(int(place[1]), {})[place[2].upper()] = float(place[3])
        elif move := MOVE.fullmatch(line):
            time, node, x, y, speed = map(float, move.groups())
            if not (0 <= time < 1e9 and 0 <= speed < 1e6):
                raise ValueError("the time or the speed is negative, or absurd")
            self.moves.append((time, int(node), x, y, speed if speed >= CRAWL_MPS else 0))
        elif not IGNORED.fullmatch(line):
            raise ValueError(f"cannot read {line[:80]!r}; a line must be like {FORMS}")

    def check(self) -> None:
        for node in sorted({*self.places, *(move[1] for move in self.moves)}):
            if not {"X", "Y"} <= self.places.get(node, {}).keys():
                raise ValueError(f"node {node} has no starting X_ or Y_")
        if len(self.places) < 2:
            raise ValueError("it places fewer than two nodes")

    def text(self) -> str:
        """With the nodes numbered from 0 and the moves in order of time, as ns-3 needs them."""
        number = {node: place for place, node in enumerate(sorted(self.places))}
        lines = [f"$node_({number[node]}) set {axis}_ {value:f}"
                 for node in number for axis, value in sorted(self.places[node].items())]
        lines += [f'$ns_ at {time:f} "$node_({number[node]}) setdest {x:f} {y:f} {speed:f}"'
                  for time, node, x, y, speed in sorted(self.moves, key=lambda move: move[0])]
        return "\n".join(lines) + "\n"

    def write(self, folder: Path) -> Path:
        """The name follows from the content, so that saved results do too."""
        text = self.text()
        path = folder / f"trace-{hashlib.sha256(text.encode()).hexdigest()[:16]}.tcl"
        path.write_text(text)
        return path


def decode(data: bytes) -> str:
    """Only comments can hold anything but ASCII, so bytes of another code page do no harm."""
    marked = (name for mark, name in MARKS.items() if data.startswith(mark))
    return data.decode(next(marked, "utf-8-sig"), errors="replace")


def read_trace(path: Path) -> Trace:
    trace = Trace()
    for number, line in enumerate(re.split(r"\r\n?|\n", decode(path.read_bytes())), 1):
        try:
            trace.add(" ".join(line.partition("#")[0].lower().split()).rstrip("; "))
        except ValueError as error:
            raise SimulationError(f"{path}:{number}: {error}") from None
    try:
        trace.check()
    except ValueError as error:
        raise SimulationError(f"{path}: {error}") from None
    return trace
