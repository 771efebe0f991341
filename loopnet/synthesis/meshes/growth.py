"""Ever larger circuits for a target. The sequence does not depend on any tolerance."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from loopnet.base.arrays import Array
from loopnet.base.constants import DEFAULT_TOLERANCE
from loopnet.synthesis import accuracy
from loopnet.synthesis.meshes.candidates import grown
from loopnet.synthesis.meshes.cells import Cells, first_cells, refactored
from loopnet.synthesis.meshes.polish import Effort, cost_of, polish
from loopnet.synthesis.meshes.rows import Aim, Rows, rows_at
from loopnet.synthesis.meshes.target import Target

_STEPS = 25
_REWEIGHTINGS = 2
_PEAKS = 6  # frequencies added in a round
_MOST_MESHES = 160
_MOST_EFFORT = 2e12
_PATIENCE = 5  # rounds that gain nothing
_GAIN = 0.9
_SMALL = 2e7  # multiplications in a step, below which several ways to grow are tried


class Stage(NamedTuple):
    """Some cells, the tightest tolerance that they meet, and the problem that they solve."""

    cells: Cells
    error: float
    rows: Rows


class Growth:
    def __init__(self, target: Target) -> None:
        exact_at = target.exact_at
        self._target, self._exact_at = target, exact_at
        self._effort = Effort()
        self._f = np.union1d(target.fitted, [] if exact_at is None else [exact_at])
        self._emphasis = np.ones((Aim.TRANSFER + 1, self._f.size))
        self._strengths = np.array([1, 1, 0.1, 100, 1, 0.1])
        self._rows = self._weighted(rows_at(target, self._f, exact_at))

    def __iter__(self) -> Iterator[Stage]:
        target = self._target
        is_lossy = np.array([w.conductivity < math.inf for w in target.solver.layout.wires])
        cells = first_cells(target.core, target.span[0], is_lossy)
        cells = polish(self._rows, cells, self._effort, _STEPS)
        least, idle = math.inf, 0
        while True:
            stage = self._levelled(cells)
            yield stage
            progress = stage.error
            least, idle = (progress, 0) if progress < _GAIN * least else (least, idle + 1)
            if (
                idle > _PATIENCE + 10 * (least > 0.3)
                or self._effort.spent > _MOST_EFFORT
                or cells.meshes > _MOST_MESHES
            ):
                return
            cells = self._grown(refactored(stage.cells, target.core.wires))

    def _grown(self, cells: Cells) -> Cells:
        rows, count = self._rows, len(self._target.views[0].ports)
        count = max(count - 1, 1, int(cells.has_mesh.sum()) // 8)
        ways = 3 if rows.weights.size * cells.free.sum() ** 2 < _SMALL else 1
        options = grown(rows, cells, self._effort, count, ways) or [cells]
        if len(options) > 1:
            options = [polish(rows, each, self._effort, 5) for each in options]
            options.sort(key=lambda each: cost_of(rows.correct(each, rows.residuals(each))))
        return polish(rows, options[0], self._effort, _STEPS)

    def _levelled(self, cells: Cells) -> Stage:
        """Move the weights, and add frequencies, to where the error peaks."""
        best = None
        self._emphasis **= 0.5
        for left in range(_REWEIGHTINGS, -1, -1):
            f, errors, transfer = self._target.watch(cells)
            error = accuracy.least_tolerance(errors.max(), transfer.max())
            if best is None or error < best.error:
                best = Stage(cells, error, self._rows)
            if not left:
                break
            self._strengths[Aim.TRANSFER] = 0.1 * min(errors.max() / DEFAULT_TOLERANCE, 1)
            self._sample(f, np.maximum(errors, self._strengths[Aim.TRANSFER] * transfer))
            if self._rows.second_order > 0.03:
                self._strengths[Aim.TETHER] *= 2
            if not error < 0.05:
                self._rows = self._weighted(self._rows)
                break
            self._reweight(cells)
            cells = polish(self._rows, cells, self._effort, 3)
        return best

    def _sample(self, f: Array, errors: Array) -> None:
        """Add the worst peaks that stand well above the fitted frequencies beside them."""
        padded = np.pad(errors, 1)
        fitted = np.interp(self._f, f, errors)
        after = np.searchsorted(self._f, f).clip(0, self._f.size - 1)
        beside = np.maximum(fitted[after], fitted[np.maximum(after - 1, 0)])
        peaks = (errors >= padded[2:]) & (errors >= padded[:-2]) & (errors > 0.7 * errors.max())
        found = np.flatnonzero(peaks & (errors > 1.15 * beside))
        if found.size:
            more = np.union1d(self._f, f[found[np.argsort(-errors[found])[:_PEAKS]]])
            self._emphasis = np.array([np.interp(more, self._f, each) for each in self._emphasis])
            self._f = more
            self._rows = self._weighted(rows_at(self._target, more, self._exact_at))

    def _reweight(self, cells: Cells) -> None:
        """Lawson's step from least squares towards the least maximum."""
        rows = self._rows
        residuals = rows.correct(cells, rows.residuals(cells))
        at, aims = rows.probes.at, rows.probes.aims
        fitted = aims <= Aim.TRANSFER
        squares = np.zeros(self._emphasis.shape)
        plain = residuals / rows.weights * self._strengths[aims]
        np.add.at(squares, (aims[fitted], at[fitted]), plain[fitted] ** 2)
        emphasis = self._emphasis * (squares / squares.max()) ** 0.25
        self._emphasis = np.maximum(emphasis / emphasis.max(), 0.1)
        self._rows = self._weighted(rows)
        costs = np.bincount(aims, (plain / self._strengths[aims] * rows.weights) ** 2, len(Aim))
        for aim in (Aim.TETHER, Aim.RETUNED):
            if rows.second_order < 0.01 and costs[aim] > 0.5 * costs[: Aim.EXACT].sum():
                self._strengths[aim] *= max(
                    (0.5 * costs[: Aim.EXACT].sum() / costs[aim]) ** 0.5, 0.3
                )
        self._rows = self._weighted(rows)

    def _weighted(self, rows: Rows) -> Rows:
        at, aims = rows.probes.at, rows.probes.aims
        fitted = aims <= Aim.TRANSFER
        rows.weights = self._strengths[aims]
        rows.weights[fitted] *= self._emphasis[aims[fitted], at[fitted]]
        return rows
