"""Large-n behaviour of the Wu-King factors (Sections IV.B and V), with t = d_w/(2a)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from loopnet.base import checks
from loopnet.base.arrays import Array, blocks
from loopnet.base.constants import SLACK
from loopnet.theory.bessel import bessel_product
from loopnet.theory.static import xi


def _thickness(t: float) -> float:
    return checks.number("d_w/(2a)", t, 1e-7, SLACK / 3)


def sufficient_q(t: float, max_error: float) -> int:
    """q_min: from it on, the bound (32) on the error of leaving out Ξ_q is at most `max_error`.

    It is the root of (35), whose ν³ coefficient is −4t² (the paper prints −2t²).
    """
    t, r = _thickness(t), checks.number("max_error", max_error, 1e-8, 1)
    roots = np.roots([144 * r * r, 0, -t * t, -4 * t * t, -4 * t * t - 1 / 3, -4 / 3, -4 / 3])
    return math.ceil(roots[roots.imag == 0].real.max())


def least_q(t: float, max_error: float) -> int:
    """q_MIN: from it on, the true error (31) of leaving out Ξ_q is at most `max_error`."""
    q = np.arange(sufficient_q(t, max_error), 0, -1)
    for at in blocks(q.size, 4096):
        too_large = q[at][abs(xi(q[at])) > max_error * bessel_product(q[at] * t)]
        if too_large.size:
            return int(too_large[0]) + 1
    return 1


def asymptotic_capacitance(n: ArrayLike, t: float) -> Array:
    """ℭ_n/(εa) for large n, by (41)."""
    m, t = checks.integers("n", n, 1) + 0.0, _thickness(t)
    return 4 * t / m * (1 + t / (12 * m))


def asymptotic_inductance(n: ArrayLike, t: float) -> Array:
    """𝔏_n/(μa) for large n, by (42)."""
    m, t = checks.integers("n", n, 1) + 0.0, _thickness(t)
    return (1 / (m * t) - 1 - 1 / (3 * m * m)) / 4


def asymptotic_factor(n: ArrayLike, ka: ArrayLike, t: float) -> Array:
    """A_n for large n and ka up to 2.5, by (44)."""
    m, x, t = checks.integers("n", n, 1), checks.reals("ka", ka), _thickness(t)
    return (1 / (24 * x) - m / (2 * t * x) - x / 2) / np.pi
