"""The parts of a match, and the assembly's own loads, with what they must withstand."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from loopnet.base.units import engineering

UNIT = {"C": "F", "L": "H"}
_BUILDABLE = {"C": (0.1e-12, 10e-6), "L": (0.5e-9, 0.1)}
_DIGITS = (4, 12)  # the fewest and the most with which a value is written


@dataclass(frozen=True, kw_only=True)
class Part:
    """A capacitor or inductor whose value the match has found.

    Attributes
    ----------
    name, kind, position : str
        Such as "C1"; "C" or "L"; "series" or "shunt". A tuning capacitor has its load's name.
    value : float
        In F or H.
    q, peak_voltage, rms_current, loss : float
        Its Q, and at the design frequency and power its V, A and W.
    drift : tuple of float or None
        By what fraction the exact design's value may fall and rise before the VSWR is 2. None
        means by any amount.
    trimmer : bool
        Whether this is the part that must be adjustable.
    """

    name: str
    kind: str
    position: Literal["series", "shunt"]
    value: float
    q: float
    peak_voltage: float
    rms_current: float
    loss: float
    drift: tuple[float | None, float | None]
    trimmer: bool


@dataclass(frozen=True, kw_only=True)
class LoadRating:
    """One of the assembly's own loads, at the design frequency and power.

    Attributes
    ----------
    name : str
    capacitance : float or None
        In F, if it has a capacitor.
    peak_voltage, rms_current, loss : float
        In V, A and W. The voltage is across its capacitor, if it has one.
    """

    name: str
    capacitance: float | None
    peak_voltage: float
    rms_current: float
    loss: float


def value_text(part: Part) -> str:
    """The value, with so many digits that their rounding leaves the VSWR as it is."""
    least = min((each for each in part.drift if each), default=1.0)
    digits = min(max(3 - math.floor(math.log10(least)), _DIGITS[0]), _DIGITS[1])
    return engineering(part.value, UNIT[part.kind], digits)


def unbuildable(values: Iterable[tuple[str, str, float]]) -> list[str]:
    """Why parts, each given by its name, kind and value, cannot be built."""
    notes = []
    for name, kind, value in values:
        low, high = _BUILDABLE[kind]
        if not low <= value <= high:
            why = "below the strays of any layout" if value < low else "too large for an RF part"
            notes.append(f"{name} of {engineering(value, UNIT[kind])} is {why}")
    return notes
