"""The frequency-independent part of the Wu-King factors: Ξ_p, 𝔏_n and ℭ_n.

Everything is dimensionless, with t = d_w/(2a). The unchecked functions also take the complex mode
numbers at which `loopnet.theory.tail` integrates.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from loopnet.base import checks
from loopnet.base.arrays import Array

_XI_SERIES = [-1 / 24, 7 / 960, -31 / 8064, 127 / 30720, -511 / 67584]
_PRODUCT_SERIES = [1, 1 / 8, 27 / 128, 1125 / 1024, 385875 / 32768]  # 2x·P(x) in 1/x², (29)


def _xi(p: Array) -> Array:
    # ln p and the digamma function cancel ever more closely, so large p takes the expansion.
    inverse = 1 / (p * p)
    expansion = _XI_SERIES[-1] * inverse
    for coefficient in _XI_SERIES[-2::-1]:
        expansion = (expansion + coefficient) * inverse
    return np.where(abs(p) < 16, np.log(p) - special.digamma(p + 0.5), expansion)


def xi(p: ArrayLike) -> Array:
    """Ξ_p of (10), for p ≥ 1."""
    return _xi(checks.integers("p", p, 1, 10**9).astype(float))[()]


def bessel_product(x: Array) -> Array:
    """P(x) = K_0(x)·I_0(x), for x positive or within 45° of the positive axis."""
    if not np.iscomplexobj(x):
        return special.k0e(x) * special.i0e(x)
    result = np.polyval(_PRODUCT_SERIES[::-1], 1 / (x * x)) / (2 * x)
    near = abs(x) < 40
    result[near] = special.kv(0, x[near]) * special.iv(0, x[near])
    return result


def inductance_and_elastance(n: Array, t: float) -> tuple[Array, Array]:
    """𝔏_n/(μa) of (21) to (23), and εa/ℭ_n of (20), which is zero for n = 0."""
    n = n + 0.0
    p = np.array([n - 1 + 2 * (n == 0), n, n + 1])
    safe = p + (p == 0)
    below, own, above = np.where(p == 0, np.log(8 / t), bessel_product(safe * t) + _xi(safe))
    inductance = (below + above - 4 * n * n / (4 * n * n - 1)) / 4
    return np.where(n == 0, above, inductance), n * n * own / 2
