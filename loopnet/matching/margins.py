"""How far the frequency or a part may stray before a match is lost."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from loopnet.base.arrays import Array
from loopnet.base.networks import reflection
from loopnet.base.roots import sign_changes
from loopnet.matching.network import Chain, input_impedance

Drift = tuple[float | None, float | None]

VSWR_2 = 1 / 3  # as |S11|
HALF_POWER = math.sqrt(0.5)
_PART_REACH = 7.0  # nepers: a part that may change a thousandfold may change by any amount


def vswr(s: Array) -> Array:
    """The standing wave ratio of the reflection `s`."""
    size = np.minimum(abs(s), 1 - 1e-16)
    return (1 + size) / (1 - size)


def edges(excess: Callable[[Array], Array], reach: float) -> list[float | None]:
    """The ratios nearest to 1, below and above, at which `excess` turns positive.

    Each is None if there is none within a factor of exp(`reach`).
    """
    steps = np.concatenate([[0], np.geomspace(1e-13, 0.01, 50), np.linspace(0.01, reach, 200)[1:]])
    found: list[float | None] = []
    for ratios in (np.exp(-steps), np.exp(steps)):
        beyond = np.flatnonzero(excess(ratios)[1:] > 0)
        roots = sign_changes(excess, ratios[beyond[0] :][:2])[0] if beyond.size else beyond
        found.append(float(roots[0]) if roots.size else None)
    return found


def drift(s11: Callable[[Array], Array]) -> Drift:
    """By what fraction a value may fall and rise before VSWR 2; `s11` takes its ratio."""
    low, high = edges(lambda ratio: abs(s11(ratio)) - VSWR_2, _PART_REACH)
    return None if low is None else 1 - low, None if high is None else high - 1


def drifts(chain: Chain, load: complex, source: complex) -> list[Drift]:
    """The `drift` of one part of each stage."""

    def s11(i: int, ratio: Array) -> Array:
        stage = chain[i]
        # One of a split pair drifts alone, and the two act as their harmonic mean.
        factor = 2 * ratio / (1 + ratio) if stage.split else ratio
        trial = (*chain[:i], replace(stage, value=stage.value * factor), *chain[i + 1 :])
        return reflection(input_impedance(trial, load, stage.f0), source)

    return [drift(partial(s11, i)) for i in range(len(chain))]


def tightest(each: list[Drift]) -> int | None:
    """Which of the stages may drift least."""
    least = [min(d for d in (*pair, math.inf) if d is not None) for pair in each]
    return int(np.argmin(least)) if least else None
