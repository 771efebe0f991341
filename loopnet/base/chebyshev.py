"""Polynomial interpolation at Chebyshev's points, which include both ends of [−1, 1]."""

from functools import cache
from typing import NamedTuple

import numpy as np

from loopnet.base.arrays import Array

_NODES = 16  # in a `Span`
_DENSE = 16  # points for each node, from which interpolating pays


@cache
def points(count: int) -> Array:
    """From −1 up to 1."""
    return -np.cos(np.linspace(0, np.pi, count))


def polynomials(x: Array, count: int) -> Array:
    """T_n(x) for n below `count`, along a new first axis."""
    values, twice = np.empty((count, *x.shape)), 2 * x
    values[0], values[1:2] = 1, x
    for n in range(2, count):
        np.multiply(twice, values[n - 1], out=values[n])
        values[n] -= values[n - 2]
    return values


@cache
def to_series(count: int) -> Array:
    """The matrix from the values at the points to the weights of the polynomials."""
    if count == 1:
        return np.ones((1, 1))
    matrix = np.cos(np.outer(np.arange(count), np.linspace(np.pi, 0, count))) * 2 / (count - 1)
    matrix[[0, -1]] /= 2
    matrix[:, [0, -1]] /= 2
    return matrix


def interpolation(x: Array, count: int) -> Array:
    """The weight of each point (by column) in the value at each `x`."""
    apart = x[:, None] - points(count)
    apart[apart == 0] = 1e-100
    weights = (-1.0) ** np.arange(count) / apart
    weights[:, [0, -1]] /= 2
    return weights / weights.sum(axis=1, keepdims=True)


class Span(NamedTuple):
    """Interpolation between `low` and `high`."""

    low: float
    high: float

    @property
    def nodes(self) -> Array:
        return self.low + (self.high - self.low) * (1 + points(_NODES)) / 2

    @property
    def tail(self) -> Array:
        """What takes the values at the nodes to the last two coefficients: about the error."""
        return to_series(_NODES)[-2:]

    def weights(self, x: Array) -> Array:
        """Values at the nodes, by column, times this are the values at `x`."""
        u = 2 * (x - self.low) / (self.high - self.low) - 1
        return to_series(_NODES).T @ polynomials(u, _NODES)


def dense_span(x: Array, widest: float) -> Span | None:
    """Nodes to stand for the points `x`, if they are many and within `widest`."""
    if x.size < _DENSE * _NODES or abs(x[-1] - x[0]) > widest or not 0 < np.ptp(x) <= widest:
        return None
    return Span(x.min(), x.max())
