"""The array type, and work on long arrays in bounded memory."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loopnet.base.constants import MAX_TABLE
from loopnet.base.errors import InputError

Array = NDArray[Any]

_NODES = 16
_DENSE = 16  # points for each node, from which interpolating pays
_ANGLES = np.pi * (np.arange(_NODES) + 0.5) / _NODES
_TO_SERIES = np.cos(np.outer(np.arange(_NODES), _ANGLES)) * (2 / _NODES)
_TO_SERIES[0] /= 2


def broadcast(table: Callable[[Array, Array], Array], rows: Array, columns: Array) -> Array:
    """Apply NumPy's broadcasting to `table`, which maps two vectors to their outer table."""
    try:
        shape = np.broadcast_shapes(rows.shape, columns.shape)
    except ValueError:
        raise InputError(
            f"shapes {rows.shape} and {columns.shape} do not broadcast; for a table, "
            "make the first argument a column, as in n[:, None]"
        ) from None
    size = math.prod(shape)
    if size > MAX_TABLE:
        raise InputError(f"the result would hold {size:,} values; ask for at most {MAX_TABLE:,}")
    if size == 0:
        return np.empty(shape, complex)
    if size == rows.size * columns.size:
        i, j = (np.arange(a.size).reshape(a.shape) for a in (rows, columns))
        return table(rows.ravel(), columns.ravel())[i, j]
    rows, columns = (np.broadcast_to(a, shape).ravel() for a in (rows, columns))
    pairs = [table(rows[at], columns[at]).diagonal().copy() for at in blocks(size, 128)]
    return np.concatenate(pairs).reshape(shape)


def blocks(size: int, step: int) -> list[slice]:
    """Cut ``range(size)`` into slices, so that work on long arrays stays in bounded memory."""
    step = max(step, 1)
    return [slice(start, start + step) for start in range(0, size, step)]


class Chebyshev(NamedTuple):
    """Polynomial interpolation between `low` and `high`."""

    low: float
    high: float

    @property
    def nodes(self) -> Array:
        return self.low + (self.high - self.low) * (1 + np.cos(_ANGLES)) / 2

    @property
    def tail(self) -> Array:
        """What takes the values at the nodes to the last two coefficients: about the error."""
        return _TO_SERIES[-2:]

    def weights(self, x: Array) -> Array:
        """Values at the nodes, by column, times this are the values at `x`."""
        u = 2 * (x - self.low) / (self.high - self.low) - 1
        polynomials = np.ones((_NODES, x.size))
        polynomials[1] = u
        for k in range(2, _NODES):
            polynomials[k] = 2 * u * polynomials[k - 1] - polynomials[k - 2]
        return _TO_SERIES.T @ polynomials


def dense_span(x: Array, widest: float) -> Chebyshev | None:
    """Nodes to stand for the points `x`, if they are many and within `widest`."""
    if x.size < _DENSE * _NODES or abs(x[-1] - x[0]) > widest or not 0 < np.ptp(x) <= widest:
        return None
    return Chebyshev(x.min(), x.max())
