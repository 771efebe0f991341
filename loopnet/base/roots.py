"""Zeros and resonances of a vectorised function, without the start-up cost of scipy.optimize."""

from collections.abc import Callable

import numpy as np

from loopnet.base.arrays import Array, distinct

_MOST_POINTS = 30_000
_MOST_STEPS = 80
_PRECISION = 1e-13
_NARROW = 1e-10  # of its place: across this, a secant's zero is the function's
_AROUND = np.outer([-1, 1], [3e-2, 1e-3, 1e-5]).ravel()  # of a bracket's width
_EVEN = np.array([0.25, 0.5, 0.75])


def sign_changes(function: Callable[[Array], Array], grid: Array) -> tuple[Array, Array]:
    """Where `function` changes sign between points of `grid`, and whether it rises there."""
    values = function(grid)
    at = np.flatnonzero((values[1:] > 0) != (values[:-1] > 0))[:, None] + np.arange(2)
    return narrowed(function, grid[at], values[at]), values[at[:, 1]] > 0


def narrowed(function: Callable[[Array], Array], ends: Array, values: Array) -> Array:
    """A zero between the two `ends` in each row, at which `function` has these `values`.

    A call costs more than its points do. So each tries several, both spread evenly and ever closer
    round the secant's zero; it gets those of one row after those of the other.
    """
    rows = np.arange(len(ends))[:, None]
    while True:
        low, width = ends[:, :1], ends[:, 1:] - ends[:, :1]
        secant = np.nan_to_num(values[:, :1] / (values[:, :1] - values[:, 1:]), nan=0.5)
        if (width <= _NARROW * low).all():
            return (low + width * secant)[:, 0]
        shares = np.hstack([(secant + _AROUND).clip(0, 1), 0 * secant + _EVEN])
        points = low + width * np.sort(shares)
        found = function(points.ravel()).reshape(points.shape)
        points = np.hstack([low, points, ends[:, 1:]])
        found = np.hstack([values[:, :1], found, values[:, 1:]])
        at = ((found > 0) != (found[:, :1] > 0)).argmax(axis=1)[:, None] + [-1, 0]
        ends, values = points[rows, at], found[rows, at]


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
    return distinct(np.concatenate(points))
