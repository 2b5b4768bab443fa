# SPDX-License-Identifier: BSD-3-Clause

"""What one run simulates, and the modes that are compared."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from . import SimulationError


@dataclass(frozen=True)
class Parameter:
    option: str
    meaning: str
    default: float
    least: float
    most: float
    whole: bool = False

    def read(self, text: str | float) -> float:
        try:
            value = float(text)
        except ValueError:
            raise SimulationError(f"{self.option} must be a number, not {text!r}") from None
        if not self.least <= value <= self.most or (self.whole and not value.is_integer()):
            raise SimulationError(f"{self.option} must be a {'whole ' * self.whole}number from "
                                  f"{self.least:g} to {self.most:g}, not {text}")
        return int(value) if self.whole else value


# By the names that the adapter and the CSV files use.
PARAMETERS = {
    "routers": Parameter("routers", "Routers", 50, 2, 5000, whole=True),
    "width_m": Parameter("width", "Width of the area (m)", 1000, 1, 100_000),
    "height_m": Parameter("height", "Height of the area (m)", 1000, 1, 100_000),
    "range_m": Parameter("range", "Radio range (m)", 250, 10, 100_000, whole=True),
    "speed_kmh": Parameter("speed", "Speed (km/h)", 36, 0, 1000),
    "one_way_percent": Parameter("one-way", "One-way links (%)", 0, 0, 100),
    "sources": Parameter("sources", "Sources", 5, 1, 5000, whole=True),
    "members": Parameter("members", "Members", 20, 1, 5000, whole=True),
    "rate_pps": Parameter("rate", "Packets a second from each source", 2, 0.01, 1000),
    "payload_bytes": Parameter("payload", "UDP payload (bytes)", 512, 4, 1472, whole=True),
    "warm_up_s": Parameter("warm-up", "Time before the count (s); 0 until the mesh settles",
                           0, 0, 3600),
    "duration_s": Parameter("duration", "Time that is counted (s)", 36, 1, 3600),
}
BY_OPTION = {parameter.option: name for name, parameter in PARAMETERS.items()}
# A trace takes the place of these.
MOVEMENT = ("routers", "width_m", "height_m", "speed_kmh")


@dataclass(frozen=True)
class Mode:
    title: str
    keys: Mapping[str, str] = field(default_factory=dict)
    flood: bool = False


MODES = {
    "flooding": Mode("Flooding", flood=True),
    "plain": Mode("Plain ODMRP", {"protocol.asym": "false", "protocol.local_repair": "false"}),
    "asym": Mode("ASYM (the defaults)"),
    "group_mesh": Mode("Group-wide mesh", {"protocol.group_mesh": "true"}),
    "prediction": Mode("Prediction", {"mobility.prediction": "true"}),
    "clustering": Mode("Clustering", {"protocol.clustering": "true"}),
}
DEFAULT_MODE = "asym"


@dataclass(frozen=True)
class Scenario:
    """`keys` are the daemon's, and override a mode's."""

    values: Mapping[str, float] = field(default_factory=lambda: {
        name: parameter.read(parameter.default) for name, parameter in PARAMETERS.items()})
    keys: Mapping[str, str] = field(default_factory=dict)
    trace: Path | None = None

    def having(self, name: str, value: str | float) -> "Scenario":
        """`name` is a parameter's, or a key with its section."""
        if name not in PARAMETERS:
            return replace(self, keys={**self.keys, name: str(value)})
        if self.trace and name in MOVEMENT:
            raise SimulationError(f"{PARAMETERS[name].option} cannot be set or varied with a "
                                  "trace, which gives the routers and their movement")
        return replace(self, values={**self.values, name: PARAMETERS[name].read(value)})

    def check(self) -> None:
        routers = self.values["routers"]
        for name in ("sources", "members"):
            if self.values[name] > routers:
                raise SimulationError(f"{self.values[name]} {name} need as many routers, and "
                                      f"there are {routers}; lower --{name}")

    def request(self, mode: Mode, seed: int) -> dict[str, object]:
        """As the adapter takes it."""
        keys = {"mobility.range_m": str(self.values["range_m"]), **mode.keys, **self.keys}
        return {**self.values, "trace": self.trace and str(self.trace), "seed": seed,
                "flood": mode.flood, "keys": keys}
