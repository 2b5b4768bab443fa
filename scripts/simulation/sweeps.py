# SPDX-License-Identifier: BSD-3-Clause

"""The experiments: each varies one thing about a scenario."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from . import SimulationError
from .scenario import BY_OPTION, DEFAULT_MODE, MODES, PARAMETERS, Scenario

Value = str | float


@dataclass(frozen=True)
class Sweep:
    """`varies` is a parameter or a key, or empty for the one point that the options give."""

    name: str
    varies: str = ""
    values: Sequence[Value] = ("",)
    modes: Sequence[str] = tuple(MODES)
    seeds: int = 5
    fixed: Mapping[str, Value] = field(default_factory=dict)
    # Given the scenario before and after, makes the changes that go with the value.
    adjust: Callable[[Scenario, Scenario], Scenario] = lambda _, scenario: scenario

    @property
    def label(self) -> str:
        return PARAMETERS[self.varies].meaning if self.varies in PARAMETERS else self.varies

    def scenario(self, base: Scenario, value: Value) -> Scenario:
        for name, fixed in self.fixed.items():
            base = base.having(name, fixed)
        scenario = self.adjust(base, base.having(self.varies, value)) if self.varies else base
        scenario.check()
        return scenario


def keep_density(base: Scenario, scenario: Scenario) -> Scenario:
    scale = math.sqrt(scenario.values["routers"] / base.values["routers"])
    for side in ("width_m", "height_m"):
        scenario = scenario.having(side, round(base.values[side] * scale))
    return scenario


SWEEPS = {sweep.name: sweep for sweep in (
    Sweep("speed", "speed_kmh", (0, 18, 36, 54, 72), seeds=10),
    Sweep("sources", "sources", (1, 2, 5, 10, 20)),
    Sweep("members", "members", (5, 10, 20, 40)),
    Sweep("sparse", "members", (5, 20), seeds=20, fixed={"sources": 1}),
    Sweep("load", "rate_pps", (2, 4, 8, 16), seeds=10),
    Sweep("one-way", "one_way_percent", (0, 10, 20, 40), seeds=10),
    Sweep("size", "routers", (50, 100, 200, 500), adjust=keep_density),
    Sweep("jitter", "protocol.data_jitter_us", (0, 1000, 5000, 10_000, 20_000, 40_000),
          modes=("flooding", DEFAULT_MODE)),
    Sweep("refresh", "protocol.refresh_interval_ms", (1000, 2000, 3000, 6000),
          modes=(DEFAULT_MODE,), fixed={"speed_kmh": 72}),
    Sweep("timeout", "protocol.forwarding_timeout_ms", (3500, 6500, 9000, 12_000),
          modes=(DEFAULT_MODE,), fixed={"speed_kmh": 72}),
)}
ONE_POINT = Sweep("scenario")


def custom_sweep(name: str, values: str) -> Sweep:
    """From `--vary NAME=VALUE,...`."""
    if name not in BY_OPTION and "." not in name:
        raise SimulationError(f"cannot vary {name!r}; give a key such as protocol.jitter_ms, or "
                              f"one of {', '.join(BY_OPTION)}")
    listed = tuple(dict.fromkeys(value.strip() for value in values.split(",")))
    return Sweep(f"vary-{name}", BY_OPTION.get(name, name), listed)
