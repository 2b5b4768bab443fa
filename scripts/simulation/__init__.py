# SPDX-License-Identifier: BSD-3-Clause

"""Runs odmrpd's protocol on ns-3's 802.11, for scripts/simulate (docs/reference/evaluation.md)."""

from pathlib import Path

TOP = Path(__file__).resolve().parents[2]


class SimulationError(Exception):
    """Its text is all that the user needs to see."""
