"""The frequency-independent part of the Wu-King factors: Ξ_p, 𝔏_n and ℭ_n.

Everything is dimensionless, with t = d_w/(2a). The unchecked functions also take the complex mode
numbers at which `loopnet.theory.tail` integrates.
"""

import numpy as np
from numpy.typing import ArrayLike

from loopnet.base import checks
from loopnet.base.arrays import Array
from loopnet.theory.bessel import bessel_product

_XI_SERIES = [-1 / 24, 7 / 960, -31 / 8064, 127 / 30720, -511 / 67584]
_EXPANDED = 16  # from this p on
# ln p − digamma(p + 1/2) for whole p below that; there is none for p = 0.
_XI_TABLE = np.append(0, np.log(4 * np.arange(1, _EXPANDED)) + np.euler_gamma)
_XI_TABLE[1:] -= (2 / (2 * np.arange(1, _EXPANDED) - 1)).cumsum()


def _xi(p: Array) -> Array:
    # ln p and the digamma function cancel ever more closely, so large p takes the expansion.
    inverse = 1 / (p * p)
    expansion = _XI_SERIES[-1] * inverse
    for coefficient in _XI_SERIES[-2::-1]:
        expansion = (expansion + coefficient) * inverse
    return np.where(abs(p) < _EXPANDED, _XI_TABLE.take(p.real.astype(int), mode="clip"), expansion)


def xi(p: ArrayLike) -> Array:
    """Ξ_p of (10), for p ≥ 1."""
    return _xi(checks.integers("p", p, 1, 10**9).astype(float))[()]


def inductance_and_elastance(n: Array, t: float) -> tuple[Array, Array]:
    """𝔏_n/(μa) of (21) to (23), and εa/ℭ_n of (20), which is zero for n = 0."""
    n = n + 0.0
    p = np.array([n - 1 + 2 * (n == 0), n, n + 1])
    safe = p + (p == 0)
    below, own, above = np.where(p == 0, np.log(8 / t), bessel_product(safe * t) + _xi(safe))
    inductance = (below + above - 4 * n * n / (4 * n * n - 1)) / 4
    return np.where(n == 0, above, inductance), n * n * own / 2
