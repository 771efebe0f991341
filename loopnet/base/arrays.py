"""The array type, and work on long arrays in bounded memory."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from loopnet.base.constants import MAX_TABLE
from loopnet.base.errors import InputError

Array = NDArray[Any]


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


def distinct(*arrays: ArrayLike) -> Array:
    """All their values, sorted, each once. `np.unique` would import numpy.ma, which is slow."""
    values = np.sort(np.concatenate([np.ravel(each) for each in arrays]))
    return values[np.append(True, values[1:] != values[:-1])[: values.size]]
