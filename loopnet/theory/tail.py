"""The sum of cos(nψ)/z_n over the high modes, at a cost that does not grow with their number.

Well above n = ka a mode does not radiate, and its admittance is a short power series in x = ka and
in the wire impedance ζ. The coefficients depend on geometry alone, so they are summed over n once.

An infinite sum converges only like Σ cos(nψ)/n, and takes its asymptotic form only from n ≫ 1/t.
So it is written as a contour integral: cos ν(π − ψ)/sin πν has the residue cos(nψ)/π at ν = n, and
decays exponentially along two rays that leave the real axis at ±45°. Some eighty points on one ray
then stand for all the modes.
"""

import math
from functools import lru_cache

import numpy as np

from loopnet.base.arrays import Array, blocks
from loopnet.base.chebyshev import dense_span
from loopnet.base.constants import DEFAULT_TERMS
from loopnet.base.errors import InputError
from loopnet.theory.power_series import even_chi
from loopnet.theory.static import inductance_and_elastance

_POWERS = 10  # of x², each at most a sixteenth of the one before
_STEP = 0.16
_MOST_DIRECT = 2560
_MOST_WORK = 1e9


def plan(t: float, x: float, zeta: float, terms: int | None) -> tuple[int, int]:
    """The last mode to sum directly, and how many powers of ζ the modes above it need."""
    last = max(DEFAULT_TERMS, 10 * math.ceil(max(5 * x, 16 * x * x * t) / 10))
    while terms is None or last < terms:
        if zeta == 0:
            return last, 1
        ratio = 1.1 * zeta * x / float(inductance_and_elastance(np.array(last + 1), t)[1])
        if ratio < 0.05:
            return last, max(2, math.ceil(math.log(1e-12) / math.log(max(ratio, 1e-12))) + 1)
        last *= 2
        if last > _MOST_DIRECT:
            raise InputError(
                "the wire's resistance is too high for it to act as an antenna; "
                "check the conductivity (in S/m) and the wire diameter"
            )
    return terms, 0


def _mode_coefficients(n: Array, t: float, orders: int) -> Array:
    """Coefficients of x⁰, x² … in (1/(jx·z_n))^m, indexed by m − 1, power and mode."""
    inductance, elastance = inductance_and_elastance(n, t)
    n = n + 0.0
    below, own, above = (even_chi(r, _POWERS - 1) for r in (n - 1, n, n + 1))
    alpha = (below[:-1] + above[:-1]) / 2 - n * n * own[1:]
    # jx·z_n = elastance − Σ_k stored[k]·x^(2k + 2); dividing by it is a recurrence.
    stored = np.vstack([inductance, np.pi / 2 * alpha])
    result = np.zeros((orders + 1, _POWERS, n.size), n.dtype)
    result[0, 0] = 1
    for m in range(1, orders + 1):
        for k in range(_POWERS):
            carried = (stored[:k] * result[m, :k][::-1]).sum(axis=0)
            result[m, k] = (result[m - 1, k] + carried) / elastance
    return result[1:]


def coefficients(t: float, last: int, terms: int | None, orders: int, psi: Array) -> Array:
    """The coefficients summed with cos nψ over n = last + 1 … terms, for each 0 ≤ ψ ≤ π."""
    total = np.zeros((orders, _POWERS, psi.size))
    if terms is not None:
        for n in _mode_blocks(last + 1, terms, psi.size):
            total += _mode_coefficients(n, t, orders) @ np.cos(np.outer(n, psi))
        return total
    # The trapezoidal rule in u, with r = exp(u − exp(−u)), converges exponentially.
    u = np.arange(-3.4, math.log(50 / psi.min()) + _STEP, _STEP)
    ray = np.exp(u - np.exp(-u) + 0.25j * np.pi)
    nu = last + 0.5 + ray
    weight = 1j * _STEP * ray * (1 + np.exp(-u)) / (1 - np.exp(2j * np.pi * nu))
    values = _mode_coefficients(nu, t, orders) * weight
    for at in blocks(psi.size, 2048):
        # The sum turns with the last mode, and is singular at ψ = 0.
        dense = dense_span(psi[at], min(1 / last, psi[at].min() / 4))
        angles = dense.nodes if dense else psi[at]
        kernel = np.exp(1j * np.outer(nu, angles)) + np.exp(1j * np.outer(nu, 2 * np.pi - angles))
        summed = (values @ kernel).imag
        total[:, :, at] = summed @ dense.weights(psi[at]) if dense else summed
    return total


@lru_cache(maxsize=64)
def at_one_angle(t: float, last: int, terms: int | None, orders: int, psi: float) -> Array:
    """`coefficients`, kept, because every sweep of one antenna needs the same."""
    return coefficients(t, last, terms, orders, np.array([psi]))


def evaluate(summed: Array, x: Array, zeta: Array) -> Array:
    """The tail's admittance times η, with angles by row, from 1/(z + ζ) = y − ζy² + ζ²y³ …"""
    powers = np.vander(x * x, _POWERS, increasing=True).T
    total = np.zeros((summed.shape[2], x.size), complex)
    for order in summed[::-1]:
        total = 1j * x * (order.T @ powers - zeta * total)
    return total


def check_work(terms: int | None, angles: int) -> None:
    if (terms or 0) * angles > _MOST_WORK:
        raise InputError(
            f"{terms:,} terms at {angles:,} angles is too much work; "
            "use fewer of either, or the converged sum"
        )


def _mode_blocks(first: int, last: int, angles: int) -> list[Array]:
    n = np.arange(first, last + 1)
    return [n[at] for at in blocks(n.size, min(8192, 2**21 // angles))]


def cosine_tail(terms: int, psi: Array, power: int) -> Array:
    """Σ cos(nψ)/n^power over n > terms for 0 < ψ ≤ π: (54) for power 1, (56) for power 2."""
    whole = -np.log(2 * np.sin(psi / 2)) if power == 1 else (psi - np.pi) ** 2 / 4 - np.pi**2 / 12
    for n in _mode_blocks(1, terms, psi.size):
        whole -= np.cos(np.outer(psi, n)) @ (n + 0.0) ** -power
    return whole
