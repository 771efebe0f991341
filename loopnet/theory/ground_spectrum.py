"""Sommerfeld's integrals: the waves that a ground reflects, summed at a grid of ρ and Z.

With λ the wavenumber along the ground and γ = √(λ² − k²), the ground adds to Z_ab

    (jηk/4π) ∬ [K_h·h_a·h_b + K_v·v_a·v_b + K_q·q_a·q_b + K_x·(q_a·v_b + v_a·q_b)] ds ds′,

where h and v are the horizontal and the vertical part of a mode's current, and q is its derivative
along the wire. Each kernel is ∫ F·J_0(λρ)·exp(−γZ) dγ, from γ = jk to 0 and on to infinity, with

    F_h = R_TE,   F_v = k²·G − R_TE,   F_q = R_TM/k² − G,   F_x = γ·G,   G = (R_TE + R_TM)/λ².
"""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from loopnet.base.arrays import Array
from loopnet.theory.ground import below, is_perfect
from loopnet.theory.panels import gauss

_ORDER = 12  # nodes in a panel
_PANEL_PHASE = 16.0  # rad across one
_GRADING = 5.0  # how fast panels grow away from a singularity
_FINEST = 1e-12  # of k, the least γ that is told from zero
_SHARPEST = 1e-4  # of its γ, the least distance from the branch point that is told from zero
_DECAYED = 27.0  # nepers

# Beyond the singularities, J_0 is faded out over some turns; they would only cancel each other.
_FADE_WIDTH, _FADE_ORDER, _FADE_START, _FADE_END = 13.0, 12, 10.0, 85.0

_TAYLOR_STEP, _TAYLOR_ORDER, _TAYLOR_END = 0.125, 6, 100.0


class Kernels(NamedTuple):
    """By kind (h, v, q, x), by ρ and by Z.

    `stored` is the real part. What the evanescent waves lose, the imaginary part, is
    `constant` + `slope`·(Z − the last Z) + `lost`. A closed wire feels neither of the first two,
    which at low frequency are by far the largest, so they are kept apart.
    """

    stored: Array
    lost: Array
    constant: Array
    slope: Array


def kernels(k: float, eps: complex, rho: Array, z: Array) -> Kernels:
    """The kernels at the rising vectors `rho` and `z`, in m."""
    inside, branch = k * eps**0.5, k * (eps - 1) ** 0.5
    # Only where the wave in the ground reaches must J_0 be kept up to its wavenumber.
    is_reached = (-inside.imag * rho < _DECAYED) & (branch.real * z[0] < _DECAYED)
    fading_from = np.where(is_reached, inside.real, k)
    cosine, share = angles(eps, k * math.hypot(rho[-1], z[-1]))
    gamma, step = _evanescent(k, eps, rho, z, fading_from)
    count = gamma.size
    both = np.concatenate([gamma, 1j * k * cosine])
    along = np.concatenate([np.hypot(gamma, k), k * np.sqrt(1 - cosine * cosine)])
    bessel = _faded(
        j0_less_one(np.outer(rho, along)), (along - fading_from[:, None]) * rho[:, None]
    )

    spectrum = _spectrum(k, eps, both)
    weights = np.concatenate([step, -1j * k * share])
    loss = (spectrum[:, :count].imag * step)[:, :, None]
    if is_perfect(eps):
        loss[:] = 0  # not the rounding in R_TE = −1
    # The image of the charge outweighs all else at low frequency, and has a closed form.
    image = (1 - 2 / (eps + 1)) / k**2
    spectrum[2] -= image
    spectrum *= weights
    decay = np.exp(-np.outer(gamma, z))
    waves = (spectrum[:, count:, None] * np.exp(-np.outer(both[count:], z))).real
    stored = (bessel + 1) @ np.hstack([spectrum[:, :count, None].real * decay, waves])
    r = np.hypot(rho[:, None], z)
    stored[2] += (image * np.exp(-1j * k * r)).real / r

    rise, last = np.outer(gamma, z[-1] - z), decay[:, -1:]
    curved = np.where(
        rise < 1, last * (np.expm1(np.minimum(rise, 1)) - rise), decay - last * (1 + rise)
    )
    corner = bessel[-1, :count]
    at_corner = loss[:, :, 0] * (corner + 1)
    lost = (bessel[:, :count] - corner) @ (loss * decay) + (at_corner @ curved)[:, None]
    return Kernels(
        stored=stored,
        lost=lost,
        constant=at_corner @ last[:, 0],
        slope=-at_corner @ (gamma * last[:, 0]),
    )


def _spectrum(k: float, eps: complex, gamma: Array) -> Array:
    """F_h, F_v, F_q and F_x, in forms that keep the digits of a small imaginary part."""
    cosine = gamma * (-1j / k)
    inside = below(np.asarray(eps), cosine)
    over_te, over_tm = 1 / (cosine + inside), 1 / (eps * cosine + inside)
    te, tm = (1 - eps) * over_te * over_te, 1 - 2 * inside * over_tm
    mixed = 2 * (1 - eps) * over_te * over_tm
    return np.array([te, mixed - te, (tm - mixed) / k**2, gamma * mixed / k**2])


def angles(eps: complex, phase: float) -> tuple[Array, Array]:
    """Nodes and weights in cos θ from 0 to 1, for waves whose phase is at most `phase` rad."""
    even = np.sin(np.linspace(0, math.pi / 2, 2 + int(phase * (math.pi / 2) / _PANEL_PHASE)))
    return _nodes(np.union1d(even, _graded(_grazing(eps), 1)))


def _grazing(eps: complex) -> float:
    """The cos θ below which Fresnel's coefficients are smooth: their pole, or branch point."""
    cosine = min(abs(eps + 1) ** -0.5, abs(eps - 1) ** 0.5)
    return 1.0 if cosine < _FINEST**2 else max(cosine, _FINEST)


def _graded(low: float, high: float) -> Array:
    """`low`, and ever larger multiples of it below `high`."""
    return low * _GRADING ** np.arange(max(math.ceil(math.log(high / low, _GRADING)), 0))


def _nodes(edges: Array) -> tuple[Array, Array]:
    nodes, weights, _ = gauss(_ORDER)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def _evanescent(
    k: float, eps: complex, rho: Array, z: Array, fading_from: Array
) -> tuple[Array, Array]:
    """Nodes and weights in real γ."""
    end = _DECAYED / z[0]
    faded_at = fading_from + _FADE_END / np.maximum(rho, 1e-300)
    end = min(end, float(faded_at[0]))
    edges = [0.0, min(k * _grazing(eps), 1 / math.hypot(rho[-1], z[-1]))]
    widest = rho.size - 1
    while edges[-1] < end:
        while faded_at[widest] < edges[-1]:
            widest -= 1
        edges.append(
            edges[-1] + min((_GRADING - 1) * edges[-1], _PANEL_PHASE / (rho[widest] + z[0]))
        )
    branch = k * (eps - 1) ** 0.5
    if not -2 * branch.imag < branch.real < end:
        return _nodes(np.array(edges))
    steps = _graded(max(-branch.imag, _SHARPEST * branch.real), branch.real)
    return _nodes(np.union1d(edges, branch.real + np.concatenate([-steps, [0], steps])))


def _faded(less_one: Array, beyond: Array) -> Array:
    """J_0 − 1, with J_0 faded out as the phase `beyond` the singularities grows."""
    late = beyond > _FADE_START
    if late.any():
        y = np.square(np.minimum(beyond[late], 2 * _FADE_END) / _FADE_WIDTH)
        series = np.polyval([1 / math.factorial(n) for n in reversed(range(_FADE_ORDER))], y)
        less_one[late] = (less_one[late] + 1) * series * np.exp(-y) - 1
    return less_one


def j0_less_one(x: Array) -> Array:
    """J_0(x) − 1 for x ≥ 0, to 1e-10 of itself, without the start-up cost of SciPy."""
    near = np.minimum(x, _TAYLOR_END)
    at = np.rint(near / _TAYLOR_STEP).astype(np.intp)
    offset, table = near - at * _TAYLOR_STEP, _taylor_table()
    values = table[-1][at]
    for row in table[-2::-1]:
        values *= offset
        values += row[at]
    if (is_far := x > _TAYLOR_END).any():
        far = x[is_far]
        inverse = 1 / (far * far)
        size = np.sqrt(2 / (math.pi * far)) * (1 + inverse * (53 / 512 * inverse - 1 / 16))
        values[is_far] = size * np.cos(far - math.pi / 4 + (25 / 384 * inverse - 1 / 8) / far) - 1
    return values


@cache
def _taylor_table() -> Array:
    """The Taylor series of J_0 − 1 at even steps, from J_0(x) = the mean of cos(x·cos θ)."""
    count = int(_TAYLOR_END / 4) + 12
    cosines = np.cos((np.arange(count) + 0.5) * (math.pi / 2 / count))
    waves = np.exp(1j * np.outer(cosines, np.arange(_TAYLOR_END / _TAYLOR_STEP + 1) * _TAYLOR_STEP))
    table = np.array(
        [
            (1j**n * (cosines**n @ waves)).real / (count * math.factorial(n))
            for n in range(_TAYLOR_ORDER + 1)
        ]
    )
    table[0] -= 1
    return table
