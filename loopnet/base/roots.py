"""Zeros and resonances of a vectorised function, without the start-up cost of scipy.optimize."""

from collections.abc import Callable

import numpy as np

from loopnet.base.arrays import Array

_MOST_POINTS = 30_000
_MOST_STEPS = 80
_PRECISION = 1e-13


def sign_changes(function: Callable[[Array], Array], grid: Array) -> tuple[Array, Array]:
    """Where `function` changes sign between points of `grid`, and whether it rises there."""
    positive = function(grid) > 0
    at = np.flatnonzero(positive[1:] != positive[:-1])
    low, high, rising = grid[at], grid[at + 1], positive[at + 1]
    rows = np.arange(at.size)
    for _ in range(9 if at.size else 0):  # five bits each
        points = np.linspace(low, high, 33, axis=1)
        crossed = (function(points.ravel()).reshape(points.shape) > 0) == rising[:, None]
        crossed[:, 0], crossed[:, -1] = False, True
        first = crossed.argmax(axis=1)
        low, high = points[rows, first - 1], points[rows, first]
    return (low + high) / 2, rising


def bracketed(function: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """A zero of each element of `function` between `low` and `high`, in few calls (Illinois)."""
    a, b = low, high
    at_a, at_b = function(a), function(b)
    for _ in range(_MOST_STEPS):
        slope = np.where(at_b == at_a, 1, at_b - at_a)
        step = at_b * (b - a) / slope
        if (abs(step) <= _PRECISION * abs(b)).all():
            break
        at_new = function(new := b - step)
        crossed = (at_new > 0) != (at_b > 0)
        a, at_a = np.where(crossed, b, a), np.where(crossed, at_b, at_a / 2)
        b, at_b = new, at_new
    return b


def resolve(x: Array, function: Callable[[Array], Array], step: float) -> Array:
    """Halve the intervals of `x` until no row of `function` changes its logarithm by `step`.

    A resonance narrower than an interval still turns the phase across it, so it is found.
    """
    points = [x]
    values = function(x)
    low, high, at_low, at_high = x[:-1], x[1:], values[:, :-1], values[:, 1:]
    while sum(map(len, points)) < _MOST_POINTS:
        ratio = at_high / at_low
        coarse = (abs(ratio - 1) ** 2 > step * step * abs(ratio)).any(axis=0)
        coarse &= high - low > 1e-13 * high
        if not coarse.any():
            break
        low, high, at_low, at_high = (
            low[coarse],
            high[coarse],
            at_low[:, coarse],
            at_high[:, coarse],
        )
        points.append(middle := (low + high) / 2)
        at_middle = function(middle)
        low, high = np.append(low, middle), np.append(middle, high)
        at_low, at_high = np.hstack([at_low, at_middle]), np.hstack([at_middle, at_high])
    return np.unique(np.concatenate(points))
