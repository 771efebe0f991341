"""Zeros of a vectorised function, without the start-up cost of scipy.optimize."""

from collections.abc import Callable

import numpy as np

from loopnet.checks import Array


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
