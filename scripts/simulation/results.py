# SPDX-License-Identifier: BSD-3-Clause

"""From a run's counts to its measures, and from several seeds to an estimate."""

import math
import statistics
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from .runner import Counts, Request
from .sweeps import Sweep, Value

MEASURES = {
    "delivery_percent": "Delivery (%)",
    "delay_ms": "Mean delay (ms)",
    "control_kB_per_s": "Control (kB/s)",
    "air_kB_per_s": "All bytes (kB/s)",
    "bytes_per_byte": "Bytes sent per byte delivered",
}


def ratio(part: float, whole: float) -> float:
    return part / whole if whole else math.nan


@dataclass(frozen=True)
class Estimate:
    """A mean, and half the width of its 95% confidence interval. Either may be NaN."""

    mean: float
    margin: float

    @classmethod
    def of(cls, samples: Iterable[float]) -> "Estimate":
        """Samples with no value, such as the delay when nothing arrived, are left out."""
        from scipy.special import stdtrit  # type: ignore

        known = [sample for sample in samples if not math.isnan(sample)]
        if len(known) < 2:
            return cls(known[0] if known else math.nan, math.nan)
        error = statistics.stdev(known) / math.sqrt(len(known))
        return cls(statistics.fmean(known), float(stdtrit(len(known) - 1, 0.975)) * error)

    def __str__(self) -> str:
        if math.isnan(self.mean):
            return "-"
        digits = 0 if abs(self.mean) > 100 else 1 if abs(self.mean) >= 5 else 2
        return f"{self.mean:.{digits}f}" + (
            "" if math.isnan(self.margin) else f" ± {self.margin:.{digits}f}")


@dataclass(frozen=True)
class Run:
    request: Request
    counts: Counts

    @property
    def measures(self) -> dict[str, float]:
        counts, ms = self.counts, 1000 * self.request["duration_s"]
        on_air = counts["control_bytes"] + counts["data_bytes"]
        return {
            "delivery_percent": 100 * ratio(counts["delivered"], counts["expected"]),
            "delay_ms": ratio(counts["delay_sum_us"], counts["delivered"]) / 1000,
            "control_kB_per_s": counts["control_bytes"] / ms,
            "air_kB_per_s": on_air / ms,
            "bytes_per_byte": ratio(on_air, counts["delivered"] * self.request["payload_bytes"]),
        }


@dataclass(frozen=True)
class SweepResult:
    """`runs` has those of each value and mode, in order of seed."""

    sweep: Sweep
    runs: Mapping[tuple[Value, str], list[Run]]

    def samples(self, value: Value, mode: str, measure: str) -> list[float]:
        return [run.measures[measure] for run in self.runs[value, mode]]

    def estimate(self, value: Value, mode: str, measure: str) -> Estimate:
        return Estimate.of(self.samples(value, mode, measure))
