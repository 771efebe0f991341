"""One topology tuned across a band."""

import math
from typing import NamedTuple

import numpy as np

from loopnet.base.arrays import Array
from loopnet.matching.solution import Solution
from loopnet.model.loop import frequency_limits

_EXTREME_POINTS = 61


class Range(NamedTuple):
    """What one part must cover and withstand over the band."""

    name: str
    kind: str
    lowest: float
    highest: float
    peak_voltage: float
    worst_at: float  # the frequency of that voltage
    rms_current: float


class Tuning(NamedTuple):
    f: Array
    rows: list[Solution | None]  # None where the topology cannot match
    ranges: list[Range]
    complete: bool


class Matches(NamedTuple):
    """The ranked solutions, the one that was chosen, and for a band its tuning."""

    solutions: list[Solution]
    chosen: Solution
    tuning: Tuning | None = None


def around(solution: Solution) -> Array:
    """A sweep that shows the match, with the design frequency in it."""
    f0 = solution.frequency
    half = min(1.5 * (solution.exact.bandwidth_3db or math.inf), f0 / 2)
    f = np.unique(f0 + half * np.arange(-200, 201) / 200)
    return f[f <= max(frequency_limits(solution.antenna.loop)[1], f0)]


def tune(solution: Solution, f: Array) -> Tuning:
    """The table at the frequencies `f`, with extremes that are also sought between them."""
    dense = np.union1d(f, np.linspace(f[0], f[-1], _EXTREME_POINTS))
    tuned = {point: solution.retuned(point) for point in dense.tolist()}
    found = [each for each in tuned.values() if each] or [solution.exact]
    ranges = []
    for i, part in enumerate(solution.parts):
        parts = [each.parts[i] for each in found]
        values = [each.value for each in parts]
        worst = int(np.argmax([each.peak_voltage for each in parts]))
        current = max(each.rms_current for each in parts)
        voltage, at = parts[worst].peak_voltage, found[worst].frequency
        ranges.append(Range(part.name, part.kind, min(values), max(values), voltage, at, current))
    return Tuning(f, [tuned[point] for point in f.tolist()], ranges, all(tuned.values()))
