"""The search for a small ladder: grow it until it meets the goal, then prune it."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

import numpy as np

from loopnet.base.arrays import Array
from loopnet.synthesis.ladder.growth import enlarge, grow_arm
from loopnet.synthesis.ladder.moves import Neighbourhood, short_cells
from loopnet.synthesis.ladder.polish import Polished, Polisher
from loopnet.synthesis.ladder.target import Samples, Target
from loopnet.synthesis.ladder.tree import RISING, Node

Progress = Callable[[int, float], None]

# Effort is counted in solver steps, not in seconds, so that the result never depends on the clock.
_BUDGET = 40_000
_PATIENCE = 6  # steps of growth, which together must lower ln(cost) by _LEAST_GAIN
_LEAST_GAIN = 0.2
_WITHIN_REACH = 2.5  # goals: levelling can bring an error this large down to the goal
_MOST_PEAKS = 12  # of the error, added to the samples at one time
_MOST_REMOVALS = 6  # tried before pruning gives up
_ANY_GAIN = 0.98  # of the error
_SPARE = 1.02  # of an error that missed the goal: what pruning may add to it
_MARGIN = 0.97  # of the goal, for the peaks between the samples
_UNSEEN = 3  # times the error at the samples: a peak between them that must be sampled
_ROUNDS = 3  # of levelling and sampling again
_GRID = {"per_decade": 6, "per_ka": 14, "step": 1.0}


class Found(NamedTuple):
    root: Node
    error: float


def first_ladder(target: Target, goal: float) -> Node:
    """An arm for each radiating mode, and a capacitor for the rest."""
    samples = Samples(target, target.grid(**_GRID))
    root = Node([0.0, 0.0, 0.0])
    rest = samples.y
    for n, z in samples.radiating(goal).items():
        if arm := grow_arm(target, n, goal):
            root.children.append(arm)
            rest = rest - 1 / z
    root.k[RISING] = max(float(rest.imag[0] / samples.x[0]), 0.0)
    return root


class Search:
    """A search for an error of `goal`, with each arm within the fraction `stray` of its mode."""

    def __init__(
        self, target: Target, seed: Node, goal: float, stray: float, report: Progress
    ) -> None:
        self.target, self.goal, self.report = target, goal, report
        samples = Samples(target, target.grid(**_GRID))
        self.cells = short_cells(samples)
        self.seed = seed
        modes = [arm.mode for arm in self.seed.children if arm.mode is not None]
        self.polisher = Polisher(samples, modes, tether=goal / stray)

    def run(self) -> Found:
        """The smallest ladder found that meets the goal, or else the one of least error."""
        found = self._grow()
        if found.error > self.goal:
            # Spend no elements on an error that hardly falls.
            self.goal = _SPARE * found.error
        return self._prune(found)

    @property
    def is_exhausted(self) -> bool:
        return self.polisher.work >= _BUDGET

    def _grow(self) -> Found:
        polisher = self.polisher
        current = polisher.polish(self.seed, steps=40)
        best = Found(self.seed, math.inf)
        gains: list[float] = []
        while not self.is_exhausted and (
            len(gains) < _PATIENCE or sum(gains[-_PATIENCE:]) > _LEAST_GAIN
        ):
            if current.worst < _WITHIN_REACH * self.goal and (found := self._finish(current)):
                return found
            x, error = self.target.measure(current.root)
            if max(error.max(), best.error) <= self.goal:
                # Twice now only the tether has asked for more elements; it is not worth them.
                polisher.loosen(current.root, self.goal)
                return Found(current.root, error.max())
            if error.max() < _ANY_GAIN * best.error or error.max() <= self.goal:
                best = Found(current.root, error.max())
            self.report(best.root.size, best.error)
            if error.max() > _UNSEEN * current.worst:
                self._sample_peaks(x, error, above=2 * current.worst)
                current = polisher.polish(current.root, steps=20)
            before = polisher.cost(current.root)
            if not (larger := enlarge(polisher, current.root, self.cells, tries=3)):
                break
            current = larger
            gains.append(math.log(before / current.cost))
        return best if best.error <= self.goal else self._make_the_best_of(best)

    def _make_the_best_of(self, best: Found) -> Found:
        """The goal is out of reach, so minimise the true error, which may not be small."""
        polisher = self.polisher
        polisher.exact = True
        for _ in range(_ROUNDS):
            result = polisher.level(polisher.polish(best.root, steps=40), goal=0, rounds=15)
            x, error = self.target.measure(result.root)
            if error.max() < best.error:
                best = Found(result.root, error.max())
            if error.max() < 1.05 * result.worst or polisher.work > 1.2 * _BUDGET:
                break
            self._sample_peaks(x, error, above=_SPARE * result.worst)
        return best

    def _finish(self, current: Polished) -> Found | None:
        """Level the error, and check it between the samples."""
        for _ in range(_ROUNDS):
            current = self.polisher.level(current, goal=_MARGIN * self.goal, rounds=6)
            if not current.worst <= self.goal:
                return None
            x, error = self.target.measure(current.root)
            if error.max() <= self.goal:
                return Found(current.root, error.max())
            self._sample_peaks(x, error, above=self.goal)
            current = self.polisher.polish(current.root, steps=5)
        return None

    def _sample_peaks(self, x: Array, error: Array, above: float) -> None:
        padded = np.pad(error, 1)
        peaks = np.flatnonzero((error > above) & (error >= padded[:-2]) & (error >= padded[2:]))
        highest = peaks[np.argsort(-error[peaks], kind="stable")[:_MOST_PEAKS]]
        self.polisher.resample(
            Samples(self.target, np.union1d(self.polisher.samples.x, x[highest]))
        )

    def _prune(self, found: Found) -> Found:
        polisher = self.polisher
        limit = polisher.work + _BUDGET / 3
        while polisher.work < limit:
            self.report(found.root.size, found.error)
            base = polisher.polish(found.root, steps=10)
            for smaller in islice(
                Neighbourhood(polisher, base.root, reach=2).removals(most=30), _MOST_REMOVALS
            ):
                trial = polisher.polish(smaller, steps=30, stall=0.02)
                if trial.worst < _WITHIN_REACH * self.goal and (better := self._finish(trial)):
                    found = better
                    break
            else:
                break
        return found
