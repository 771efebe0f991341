"""Move all of a ladder's values at once against the error at the terminals.

The unknowns are logarithms, so the values stay positive. The valleys of this problem are long and
curved; Levenberg-Marquardt with geodesic acceleration follows them in a fraction of the steps that
SciPy's and lmfit's solvers take, and the search for a small circuit runs it hundreds of times.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotrs

from loopnet.base.arrays import Array
from loopnet.synthesis.ladder.target import Samples, Target
from loopnet.synthesis.ladder.tree import Ladder, Node

_LONGEST_STEP = 1.5  # in ln k
_PROBE = 0.1  # of a step, at which the valley's bend is felt
_MOST_BEND = 0.5  # the square of the correction for it, over that of the step
_DAMPING_FACTOR = 4
_MOST_SLOW_STEPS = 3
_LAWSON_POWER, _LEAST_WEIGHT = 0.6, 0.03  # they damp the reweighting
_OUT_OF_REACH = 1.15  # goals: the lower bound at which levelling gives up
_NEWTON_STEPS = 5


@dataclass
class Polished:
    root: Node
    cost: float  # the weighted sum of squares
    worst: float  # the largest error at the samples


class Polisher:
    """Fits ladders to `samples`, with residual `weights`, and counts the `work` that it does.

    Left alone, the arms would trade their roles for a smaller error. So further residuals tie the
    first arms to the impedances of `modes`: a relative deviation of d counts as an error of
    d·`tether`.
    """

    def __init__(self, samples: Samples, modes: list[int], tether: float) -> None:
        self.work = 0.0
        self.exact = False  # whether the errors are the true ones, not first-order ones
        self.modes, self.tether = modes, tether
        self.resample(samples)

    def resample(self, samples: Samples) -> None:
        self.samples = samples
        x = samples.x
        picks = np.append(x[0], np.linspace(x[0], x[-1], 9 + 3 * int(x[-1] - x[0]))[1:])
        found = samples.target.mode_impedances(x)
        z = np.array([found[n] for n in self.modes], complex).reshape(-1, x.size)
        resonances = abs(z).argmin(axis=1)
        self._tied = np.union1d(np.searchsorted(x, picks).clip(0, x.size - 1), resonances)
        self._modes = z.take(self._tied, axis=1)
        # An arm that is all reactance must still have about the right resistance.
        pull = 1 / abs(self._modes)
        in_r = np.maximum(pull, 0.1 / self._modes.real.max(axis=1, keepdims=True))
        self._pull = self.tether * np.stack([in_r, pull], axis=-1).ravel()
        self._pairs = self._pull.size + 2 * x.size
        self.weights = np.ones(self._pairs + x.size)

    def residuals(self, values: Array) -> Array:
        """The unweighted residuals, from the values of the root and its arms: pairs, then R's."""
        change = values[0] - self.samples.y
        if not self.modes:
            return self.samples.rows(change)
        if self.exact:
            change *= self._ratio(values[0])
        strays = values[1 : 1 + len(self.modes)].take(self._tied, axis=1) - self._modes
        return np.concatenate([strays.view(float).ravel() * self._pull, self.samples.rows(change)])

    def loosen(self, root: Node, goal: float) -> None:
        """Slacken the tether until the arms of `root`, as they are, count for less than `goal`."""
        stray = self.sizes(self.residuals_of(root))[: self._pull.size].max(initial=goal)
        self.tether *= 0.8 * goal / stray
        self.resample(self.samples)

    def sizes(self, residuals: Array) -> Array:
        """For each residual, the size of the error it is part of."""
        paired = abs(residuals[: self._pairs].view(complex)).repeat(2)
        return np.concatenate([paired, abs(residuals[self._pairs :])])

    def columns(self, changes: Array, arms: Array, values: Array) -> Array:
        """The weighted residuals that small `changes` of admittance make, each within its arm."""
        if not self.modes:
            return self.samples.rows(changes) * self.weights
        tied = np.flatnonzero((arms > 0) & (arms <= len(self.modes)))
        strays = np.zeros((len(changes), *self._modes.shape), complex)
        factors = -np.square(values[: 1 + len(self.modes), self._tied])
        strays[tied, arms[tied] - 1] = changes[:, self._tied][tied] * factors[arms[tied]]
        if self.exact:
            changes = changes * self._ratio(values[0]) ** 2
        rows = strays.view(float).reshape(len(changes), -1) * self._pull, self.samples.rows(changes)
        return np.concatenate(rows, axis=1) * self.weights

    def linearise(self, ladder: Ladder, logs: Array, state: tuple[Array, Array]) -> Array:
        """The transposed Jacobian by ln k."""
        changes = ladder.sensitivities(state[1])[ladder.owner]
        changes *= self.samples.terms[ladder.term] * np.exp(logs)[:, None]
        return self.columns(changes, ladder.arms[ladder.owner], state[0])

    def residuals_of(self, root: Node) -> Array:
        ladder = Ladder(root)
        self.work += 1
        return self.residuals(ladder.evaluate(ladder.logs, self.samples.terms)[0])

    def cost(self, root: Node) -> float:
        residuals = self.residuals_of(root) * self.weights
        return float(np.nan_to_num(residuals @ residuals, nan=np.inf))

    def polish(self, root: Node, steps: int, stall: float = 0.01) -> Polished:
        """Least squares, until a few steps running gain less than the fraction `stall` each."""
        ladder, terms = Ladder(root), self.samples.terms
        logs = ladder.logs
        state = ladder.evaluate(logs, terms)
        residuals = self.residuals(state[0]) * self.weights
        cost = residuals @ residuals
        damping, slow, fresh = cost, 0, True
        for _ in range(steps):
            self.work += 1 + logs.size * residuals.size * (1 + logs.size / 200) / 10_000
            if fresh:
                jacobian = self.linearise(ladder, logs, state)
                normal, gradient = jacobian @ jacobian.T, jacobian @ residuals
            fresh = False
            factor, failed = factorise(normal, damping)
            step = -dpotrs(factor, gradient)[0]
            if not failed and abs(step).max() < _LONGEST_STEP:
                ahead = self.residuals(ladder.evaluate(logs + _PROBE * step, terms)[0])
                bend = (ahead * self.weights - residuals) / _PROBE - step @ jacobian
                turn = dpotrs(factor, jacobian @ bend)[0] * (-1 / _PROBE)
                if turn @ turn < _MOST_BEND * (step @ step):
                    trial = ladder.evaluate(logs + step + turn, terms)
                    after = self.residuals(trial[0]) * self.weights
                    fresh = after @ after < cost
            if not fresh:
                damping *= _DAMPING_FACTOR
                continue
            slow = slow + 1 if after @ after > cost * (1 - stall) else 0
            logs, state, residuals, cost = logs + step + turn, trial, after, after @ after
            damping /= _DAMPING_FACTOR
            if slow == _MOST_SLOW_STEPS:
                break
        worst = self.sizes(residuals / self.weights).max()
        return Polished(ladder.rebuilt(logs)[0], float(cost), float(worst))

    def level(self, start: Polished, goal: float, rounds: int) -> Polished:
        """Lawson's reweighting towards the least largest error; it stops once `goal` is met."""
        best = current = start
        plain = self.weights
        for _ in range(rounds):
            if best.worst <= goal:
                break
            sizes = self.sizes(self.residuals_of(current.root))
            weights = self.weights * (sizes / sizes.max()) ** _LAWSON_POWER
            self.weights = np.maximum(weights / weights.max(), _LEAST_WEIGHT)
            current = self.polish(current.root, steps=8)
            best = min(best, current, key=lambda result: result.worst)
            # The weighted RMS error is a lower bound on the largest error.
            squares = np.square(np.delete(self.weights, np.s_[: self._pairs : 2])).sum()
            if goal and current.cost > squares * (_OUT_OF_REACH * goal) ** 2:
                break
        self.weights = plain
        return best

    def _ratio(self, y: Array) -> Array:
        """What turns the first-order error of `y` into the true one."""
        shunt = self.samples.target.shunt(self.samples.x)
        return (self.samples.y + shunt) / (y + shunt)


def factorise(normal: Array, damping: float) -> tuple[Array, bool]:
    """The Cholesky factor of the damped normal matrix, and whether that failed."""
    damped = normal.copy()
    damped.flat[:: len(normal) + 1] += damping + 1e-14 * normal.diagonal()
    factor, info = dpotrf(damped, overwrite_a=True)
    return factor, info != 0


def pin(root: Node, target: Target, x: float) -> Node:
    """Make the ladder exact at one ka, by the change that disturbs the rest of the band least."""
    samples = Samples(target, target.grid(per_decade=6, per_ka=30, step=1.0))
    band, point = Polisher(samples, modes=[], tether=0), Samples(target, np.array([x]))
    ladder = Ladder(root)
    logs = ladder.logs
    jacobian = band.linearise(ladder, logs, ladder.evaluate(logs, band.samples.terms))
    factor = factorise(jacobian @ jacobian.T, 1e4 * band.cost(root) + 1e-12)[0]
    for _ in range(_NEWTON_STEPS):
        values, inverses = ladder.evaluate(logs, point.terms)
        changes = ladder.sensitivities(inverses)[ladder.owner] * point.terms[ladder.term]
        # The errors in resistance and in reactance, each over the resistance.
        slopes = (changes * np.exp(logs)[:, None] * point.r_weight).view(float)
        misses = ((values[0] - point.y) * point.r_weight).view(float)
        scale = np.linalg.norm(slopes, axis=0)
        ways = dpotrs(factor, slopes / scale)[0]
        logs = logs - ways @ np.linalg.lstsq((slopes / scale).T @ ways, misses / scale)[0]
    return ladder.rebuilt(logs)[0]
