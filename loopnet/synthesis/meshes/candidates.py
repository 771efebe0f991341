"""Which cells to add next, and which to take away.

The cost is convex in the matrix that goes with a fixed φ, so its gradient there shows every vector
that would help. Each candidate is then ranked by what it gains once the other cells have adapted.
"""

from __future__ import annotations

import math

import numpy as np

from loopnet.base.arrays import Array
from loopnet.synthesis.meshes.cells import Cells, Kind
from loopnet.synthesis.meshes.polish import Effort, Linearised, cost_of
from loopnet.synthesis.meshes.rows import Rows

_PER_DECADE = 3
_BELOW, _ABOVE = 0.3, 10.0  # the corners tried, beyond the band's ends
# Each a Q, the lowest and the highest corner, and how many.
_RESONANT = (
    (1, 0.1, 4, 9),
    (3, 0.2, 3, 12),
    (10, 0.4, 2, 20),
    (30, 1.3, 8, 5),
    (1e3, 1.6, 8, 4),
    (1e5, 2, 8, 3),
)
_OVERDAMPED = 0.3
_RELAXING = 0.03  # the Q of a dielectric cell that is nearly R‖C
_DAMPING = 1.0  # of the cost: the other cells may adapt, but not by much
_MOST_TRIED = 10  # of the best candidates, for one whose amount comes out positive
_FIRST_SIZE = 0.5  # of what first order asks of a new cell


def dictionary(rows: Rows) -> Cells:
    """The kinds and corners to try, with no vectors yet."""
    core, low = rows.target.core, rows.x.min() * _BELOW
    wide = np.geomspace(low, _ABOVE, 2 + int(_PER_DECADE * math.log10(_ABOVE / low)))
    entries = [(Kind.EDDY, w, 1.0) for w in wide]
    entries += [(Kind.RADIATOR, w, _OVERDAMPED) for w in wide[::2]]
    for q, first, last, count in _RESONANT:
        corners = np.geomspace(first, last, count)
        entries += [(Kind.RADIATOR, w, q) for w in corners if w > low]
    if core.size > core.wires:
        entries += [(Kind.DIELECTRIC, w / _RELAXING, _RELAXING) for w in wide[wide < 1]]
        entries += [(Kind.DIELECTRIC, w, 1.0) for w in wide[::2]]
    kinds, corners, qualities = np.array(entries).T
    values = np.zeros((len(entries), core.size + 2))
    values[:, -2], values[:, -1] = np.log(corners), np.log(qualities)
    free = np.ones(values.shape, bool)
    free[kinds == Kind.EDDY, -1] = False
    free[kinds == Kind.DIELECTRIC, : core.wires] = False  # or it would pass DC between wires
    return Cells(kinds=kinds.astype(int), values=values, free=free)


def candidates(rows: Rows, residuals: Array, each: int) -> Cells:
    """For each entry of the dictionary, the vectors that lower the cost fastest for their size."""
    entries = dictionary(rows)
    left, right = rows.probes.left, rows.probes.right
    # The size of a residual, by real and imaginary part of φ, as if each had a single vector.
    factors, metrics = entries.factors(rows.x).T, np.zeros((1, 1, 1))
    inductive = factors.imag[:, rows.x.argmax(), None] * rows.x / rows.x.max()
    products = (left * right).sum(axis=1)
    norms = [np.linalg.norm(v, axis=1) for v in (left, right)]
    for part, share in ((factors.real, products.real), (factors.imag - inductive, products.imag)):
        amounts = rows.weights * abs(share) / np.maximum(abs(products), 1e-300)
        grams = sum(
            rows.gathered(amounts * other / np.maximum(own, 1e-300), v.conj(), v).real
            for v, own, other in ((left, *norms), (right, *norms[::-1]))
        )
        metrics = metrics + np.tensordot(abs(part), grams, 1)
    free = entries.free[:, :-2]
    scale = free / np.sqrt(metrics.diagonal(0, 1, 2))
    sizes, turns = np.linalg.eigh(metrics * scale[:, :, None] * scale[:, None, :])
    white = scale[:, :, None] * turns / np.sqrt(np.maximum(sizes, 1e-9))[:, None, :]
    _, vectors = np.linalg.eigh(white.mT @ rows.gradients(entries, residuals) @ white)
    vectors = (white @ vectors)[:, :, :each].mT
    found = entries[np.repeat(np.arange(len(vectors)), vectors.shape[1])]
    return found.with_vectors(vectors.reshape(-1, free.shape[1]))


def grown(rows: Rows, cells: Cells, effort: Effort, count: int, ways: int) -> list[Cells]:
    """Up to so many `ways` to add `count` cells, the most promising first."""
    residuals = rows.follow(cells)
    slopes = Linearised(rows, cells, residuals, effort)
    slopes.damp(_DAMPING * cost_of(residuals))
    offered = candidates(rows, residuals, each=count + 1)
    columns = np.column_stack([rows.columns(offered), residuals])
    steps = slopes.step(columns)
    left = np.vstack([columns + slopes.jacobian @ steps, slopes.roots[:, None] * steps])
    gram = left.T @ left
    options, barred = [], np.zeros(len(offered.kinds), bool)
    for _ in range(ways):
        chosen, amounts = _chosen(gram, count, barred)
        if not chosen:
            break
        first = chosen[0]
        barred |= (offered.kinds == offered.kinds[first]) & (
            gram[first, :-1] ** 2 > 0.5 * gram[first, first] * gram.diagonal()[:-1]
        )
        amounts = _FIRST_SIZE * amounts
        new = offered[np.array(chosen)]
        adapted = slopes.moved(steps[:, chosen] @ amounts)
        options.append(adapted + new.with_vectors(new.vectors * np.sqrt(amounts)[:, None]))
    return options


def _chosen(gram: Array, count: int, barred: Array) -> tuple[list[int], Array]:
    """Columns, one by one, whose positive amounts best cancel the last; and those amounts."""
    chosen: list[int] = []
    amounts, left = np.zeros(0), gram
    for _ in range(count):
        sizes = np.maximum(left.diagonal()[:-1], 1e-6 * gram.diagonal()[:-1])
        gains = np.nan_to_num(np.minimum(left[-1, :-1], 0) ** 2 / sizes) * ~barred
        gains[chosen] = 0
        for column in np.argsort(-gains, kind="stable")[:_MOST_TRIED].tolist():
            trial = [*chosen, column]
            if gains[column] > 0:
                found = np.linalg.lstsq(gram[np.ix_(trial, trial)], -gram[trial, -1])[0]
                if (found > 0).all():
                    break
        else:
            break
        chosen, amounts = trial, found
        left = left - np.outer(left[column], left[column]) / sizes[column]
    return chosen, amounts
