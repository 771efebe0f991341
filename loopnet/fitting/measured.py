"""The fit to a measurement: least squares in complex S11, where a VNA's noise is about even."""

import math

import numpy as np

from loopnet.base.arrays import Array
from loopnet.base.units import engineering
from loopnet.fitting import diagnosis
from loopnet.fitting.problem import GEOMETRY, Problem, Values, with_values
from loopnet.fitting.result import Comparison, FitResult, Parameter
from loopnet.fitting.starts import starts
from loopnet.model.antenna import Antenna

_SCAN_POINTS = 128


def fit_measurement(antenna: Antenna, problem: Problem, source: str, *, robust: bool) -> FitResult:
    values, rival = _global_optimum(problem, robust)
    used = np.ones(problem.f.size, bool)
    if robust:
        values = _past_spikes(problem, values)
        for _ in range(2):
            used = ~diagnosis.spikes(problem.residuals(values))
            values = problem.solve(values, used.astype(float))
    else:
        values = problem.solve(values)
    values, weights = _weigh_model_error(problem, values, used)
    stuck = problem.limits_reached(values)
    values |= stuck

    residuals, line = problem.residuals(values), problem.line(values["delay"])
    data, free = problem.s / line, problem.free
    variance = diagnosis.variance((residuals * weights)[used], len(free))
    inverse, inflation = diagnosis.inverse_normal(problem.condensed(values, weights)[0])
    sigmas = np.sqrt(inverse.diagonal())
    parameters = {
        name: Parameter(
            values[name],
            None
            if name in stuck or inflation[i] > 1e18
            else float(sigmas[i] * math.sqrt(variance) * problem.scales[name]),
        )
        for i, name in enumerate(free)
    }
    correlation = (inverse / np.outer(sigmas, sigmas)).clip(-1, 1)
    correlations = {
        (a, b): float(correlation[i, j])
        for i, a in enumerate(free)
        for j, b in enumerate(free)
        if a != b
    }

    fitted = with_values(antenna, values)
    # Leaving out much of the sweep is no longer shrugging off spikes.
    judged = used if used.mean() > 0.8 else np.ones_like(used)
    shorted = diagnosis.shorts_the_loop(problem, values)
    wrong = diagnosis.mismatch(residuals[judged], data[judged], shorted=shorted)
    doubts: list[str] = []
    notes: list[str] = []
    if not wrong:
        doubts += diagnosis.implausible(fitted, antenna, free)
        spread = diagnosis.rms_of(residuals[used]) / math.sqrt(2)
        jacobian = problem.condensed(values, used.astype(float))[0]
        doubts += diagnosis.undetermined(problem, values, jacobian, spread)
        if rival is not None:
            doubts.append(
                f"a delay of {engineering(rival, 's')} fits as well; measure with closer points "
                "over a wider band, or give the delay"
            )
        for name in stuck:
            (doubts if name in GEOMETRY else notes).append(
                f"{name} ended at the limit of its range, so it has no standard error"
            )
    if not used.all():
        notes.append(
            f"{(~used).sum()} of {used.size} points are left out as spikes, and out of the errors"
        )
    comparison = Comparison(
        problem.f, problem.z0, data, data + residuals / line, abs(residuals), used, source
    )
    return FitResult(
        fitted,
        parameters,
        correlations,
        "mismatch" if wrong else "doubtful" if doubts else "good",
        (*([wrong] if wrong else []), *doubts, *notes),
        values["delay"],
        problem.line_loss,
        comparison,
    )


def _global_optimum(problem: Problem, robust: bool) -> tuple[Values, float | None]:
    """The best of the minima on a sample of the points, and another delay that does as well."""
    # Uneven spacing keeps a long delay from passing for a short one.
    points = np.sort(np.random.default_rng(0).permutation(problem.f.size)[:_SCAN_POINTS])
    sample = problem.subset(points, problem.start)
    minima = [
        _past_spikes(sample, start, 2) if robust else sample.solve(start, steps=40)
        for start in starts(sample, robust=robust)
    ]
    judge = problem if problem.f.size < 5000 else sample
    costs = np.array([_cost(judge.residuals(values), robust) for values in minima])
    # Within three standard deviations of the best, or within rounding, the data cannot choose.
    margin = 1 / judge.f.size**0.5 if robust else 4.5 / judge.f.size
    tied = costs <= costs.min() * (1 + margin) + 1e-14
    rivals = [minima[i] for i in np.argsort(costs, kind="stable") if tied[i]]
    turn = 0.2 / problem.f.max()
    shortest = min(abs(values["delay"]) for values in rivals)
    best = next(values for values in rivals if abs(values["delay"]) < shortest + turn)
    others = [values["delay"] for values in rivals if abs(values["delay"] - best["delay"]) > turn]
    return best, others[0] if others else None


def _weigh_model_error(problem: Problem, values: Values, used: Array) -> tuple[Values, Array]:
    """Fit again if the residuals are the theory's own small error, and not the instrument's.

    That error is a fraction of Z, so it fades from S11 near the rim of the Smith chart, just where
    an anti-resonance fixes C_T best. Weights that say so are used only if they make the residuals
    far more likely, which noise and calibration errors, being even in S11, never do.
    """
    even = used.astype(float)
    residuals, data = problem.residuals(values)[used], problem.s / problem.line(values["delay"])
    rms = diagnosis.rms_of(residuals)
    if not 2 * diagnosis.noise_level(residuals) + 1e-7 < rms < 0.01:
        return values, even

    def spread(values: Values, weights: Array) -> float:
        size = diagnosis.rms_of((problem.residuals(values) * weights)[used])
        return size / math.exp(np.log(weights[used]).mean())

    options = [even / np.hypot(1, ratio * abs(1 - data * data)) for ratio in (5, 25, 125)]
    best = min(((problem.solve(values, w, 10), w) for w in options), key=lambda fit: spread(*fit))
    return best if spread(*best) < 0.95 * rms else (values, even)


def _cost(residuals: Array, robust: bool) -> float:
    sizes = abs(residuals)
    return float(np.nan_to_num(np.median(sizes) ** 2 if robust else np.mean(sizes**2), nan=np.inf))


def _past_spikes(problem: Problem, values: Values, rounds: int = 4) -> Values:
    """Reweighted least squares with Cauchy's weights, on which a far point has little pull."""
    for _ in range(rounds):
        sizes = abs(problem.residuals(values))
        values = problem.solve(values, 1 / np.hypot(1, sizes / (2 * np.median(sizes) + 1e-9)), 25)
    return values
