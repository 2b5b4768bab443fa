# SPDX-License-Identifier: BSD-3-Clause

"""What the defaults should achieve. A seed fixes the movement, so runs are compared in pairs."""

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from .results import Estimate, SweepResult, ratio
from .scenario import DEFAULT_MODE
from .sweeps import Value

DELIVERY, BYTES = "delivery_percent", "air_kB_per_s"
Point = tuple[Value, str]
TESTS = {"≥": operator.ge, "≤": operator.le, ">": operator.gt}


@dataclass(frozen=True)
class Aim:
    title: str
    result: Estimate
    test: str
    bound: float

    @property
    def met(self) -> bool:
        return bool(TESTS[self.test](self.result.mean, self.bound))


def _paired(result: SweepResult, measure: str, ours: Point, theirs: Point,
            compare: Callable[[float, float], float]) -> Estimate:
    return Estimate.of(map(compare, result.samples(*ours, measure),
                           result.samples(*theirs, measure)))


def _of_flooding(result: SweepResult, value: Value, measure: str) -> Estimate:
    return _paired(result, measure, (value, DEFAULT_MODE), (value, "flooding"),
                   lambda ours, theirs: 100 * ratio(ours, theirs))


def aims(result: SweepResult) -> Iterator[Aim]:
    """Those on which a sweep bears, if it ran the modes that they compare."""
    sweep = result.sweep
    if not {"flooding", DEFAULT_MODE} <= set(sweep.modes):
        return
    if sweep.name == "speed":
        for speed in sweep.values:
            yield Aim(f"Delivery at {speed} km/h, % of flooding's",
                      _of_flooding(result, speed, DELIVERY), "≥", 95)
        for speed in sweep.values:
            yield Aim(f"Bytes at {speed} km/h, % of flooding's",
                      _of_flooding(result, speed, BYTES), "≤", 60)
    elif sweep.name == "sparse":
        yield Aim("Bytes with one source and five members, % of flooding's",
                  _of_flooding(result, 5, BYTES), "≤", 35)
    elif sweep.name == "load":
        rate = sweep.values[-1]
        yield Aim(f"Delivery at {rate} packets a second, points above flooding's",
                  _paired(result, DELIVERY, (rate, DEFAULT_MODE), (rate, "flooding"),
                          operator.sub), ">", 0)
    elif sweep.name == "one-way":
        yield Aim("Delivery with 20% one-way links, points below that with none",
                  _paired(result, DELIVERY, (0, DEFAULT_MODE), (20, DEFAULT_MODE), operator.sub),
                  "≤", 2)
