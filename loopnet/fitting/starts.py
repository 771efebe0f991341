"""Starting values near the global optimum, found without asking the user.

For a known geometry and delay, (Z − jωL_T − R_T)·(Y + jωC_T) = 1 is linear in L_T, C_T, R_T and
their products. So only the delay and the radius, which wrap the phase and move the resonances, need
a scan.
"""

import numpy as np

from loopnet.base.arrays import Array, blocks
from loopnet.base.networks import reflection
from loopnet.fitting.problem import ZONE, Problem, Values, terminated

_DELAYS = (-1e-9, 60e-9)
_MOST_DELAYS = 20_000


def starts(problem: Problem, *, robust: bool) -> list[Values]:
    """The most promising starting values, best first."""
    delays = np.array([problem.start["delay"]])
    if "delay" in problem.free:
        step = max(0.03 / problem.f.max(), (_DELAYS[1] - _DELAYS[0]) / _MOST_DELAYS)
        delays = np.union1d(np.arange(*_DELAYS, step), np.append(delays, 0))
    radii = np.array([problem.start["radius"]])
    if "radius" in problem.free:
        radii = np.unique((radii * 1.04 ** np.arange(-20, 21)).clip(*problem.bounds["radius"]))
    found: list[tuple[float, Values]] = []
    for radius in radii.tolist():
        values = problem.start | {"radius": radius}
        scans = [_scan(problem, values, delays[at], robust) for at in blocks(delays.size, 1024)]
        costs, zones = (np.concatenate(part) for part in zip(*scans, strict=True))
        padded = np.pad(costs, 1, constant_values=np.inf)
        minima = np.flatnonzero((costs <= padded[:-2]) & (costs <= padded[2:]))
        for i in minima[np.argsort(costs[minima], kind="stable")[:12]]:
            zone = dict(zip(ZONE, zones[i].tolist(), strict=True))
            found.append((costs[i], values | zone | {"delay": float(delays[i])}))
    found.sort(key=lambda each: each[0])
    return [values for _, values in found[:16]] + [problem.start]


def _scan(problem: Problem, values: Values, delays: Array, robust: bool) -> tuple[Array, Array]:
    """For each delay the least cost, and the L_T, C_T and R_T that give it."""
    omega, y = 2 * np.pi * problem.f, problem.bare_admittance(values)
    s = problem.s / problem.line(delays[:, None])
    given = np.array([values[name] for name in ZONE])
    lt, ct, rt = given
    # The equation times (1 − s²)/2, which makes its error that of S11 and keeps it finite.
    weight = (1 - s * s) / 2
    z = problem.z0 * (1 + s) ** 2 / 2 - weight * (1j * omega * lt + rt)
    shunted = y + 1j * omega * ct
    columns = {
        ("lt",): 1j * omega * shunted * weight,
        ("ct",): -1j * omega * z,
        ("rt",): shunted * weight,
        ("lt", "ct"): -(omega**2) * weight,
        ("rt", "ct"): 1j * omega * weight,
    }
    used = [names for names in columns if set(names) <= set(problem.free)]
    zones = np.tile(given, (delays.size, 1))
    low, high = np.array([problem.bounds[name] for name in ZONE]).T

    def sizes(zones: Array) -> Array:
        model = terminated(y, omega, *zones.T[:, :, None])
        return abs(reflection(model, problem.z0) - s)

    def cost(errors: Array) -> Array:
        return np.nan_to_num((errors if robust else errors * errors).mean(axis=1), nan=np.inf)

    best = cost(sizes(zones))
    if not used:
        return best, zones
    matrix = np.stack([columns[names] for names in used], axis=1).view(float)
    wanted = (z * shunted - weight).view(float)[:, :, None]
    norms = np.linalg.norm(matrix, axis=2, keepdims=True) + 1e-300
    weighted = matrix = matrix / norms
    for _ in range(4 if robust else 1):
        normal = weighted @ matrix.transpose(0, 2, 1) + 1e-12 * np.eye(len(used))
        solution = np.linalg.solve(normal, weighted @ wanted)
        if robust:
            misses = abs(solution.transpose(0, 2, 1) @ matrix - wanted.transpose(0, 2, 1))
            weighted = matrix / (1 + (misses / (misses.mean(axis=2, keepdims=True) + 1e-300)) ** 2)
    trial = zones.copy()
    for i, names in enumerate(used):
        if len(names) == 1:
            column = ZONE.index(names[0])
            trial[:, column] += solution[:, i, 0] / norms[:, i, 0]
            trial[:, column] = trial[:, column].clip(low[column], high[column])
    costs = cost(sizes(trial))
    return np.minimum(costs, best), np.where((costs < best)[:, None], trial, zones)
