"""The power series S_n(ka) of the Wu-King factors, which does not depend on the wire.

Equation numbers are those of Broydé and Clavelier, *On the Current Distribution in, and the
Impedance of, a Circular Loop Antenna*.

Odd powers of ka are real and store energy; even powers are imaginary and radiate. They are summed
apart, so the radiating part keeps its relative precision however small it is. Where the terms
cancel (large ka, low n) the same function is integrated instead.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from loopnet.base import checks
from loopnet.base.arrays import Array, blocks, broadcast
from loopnet.base.chebyshev import dense_span
from loopnet.base.constants import MAX_KA, SLACK
from loopnet.base.errors import InputError
from loopnet.base.notices import warn

# (18) asks for a degree of 2n + 2, but by (225) terms past this one are below 1e-40 at ka = 20.
_DEGREE_CAP = 140
_MAX_DEGREE = 200
_QUADRATURE_NODES = 96
_INVERSE_FACTORIALS = np.array([1 / math.factorial(k) for k in range(180)])
_NARROW = 0.01  # relative span of ka across which even (ka)^140 is a short polynomial


def even_chi(r: Array, count: int) -> Array:
    """χ_sr for s = 2, 4 … 2·count, by row. (93) is rational in r, which may be complex."""
    s = 2.0 * np.arange(1, count + 1)[:, None]
    return np.cumprod(4 / (4 * r * r - (s - 1) ** 2), axis=0) / (np.pi * s)


def _chi_table(r: Array, highest: int) -> Array:
    """χ_sr for s = 0 … `highest` by row, row 0 being zero."""
    r = r.astype(float)
    table = np.zeros((highest + 1, r.size), complex)
    table[2::2] = even_chi(r, highest // 2)
    m = np.arange((highest + 1) // 2)[:, None]
    sign = 1 - 2 * ((m - r) % 2)
    table[1::2] = -1j * sign * _over_factorial(m + r) * _over_factorial(m - r) / (2 * m + 1)
    return table


def _over_factorial(k: Array) -> Array:
    """1/k!, which is zero for negative k, and too small for a float beyond the table."""
    return np.where(k < 0, 0, _INVERSE_FACTORIALS.take(k.astype(int), mode="clip"))


def _alpha_table(n: Array, highest: int) -> Array:
    """α_qn for q = 0 … `highest` by row, rows 0 and 1 being zero."""
    below, own, above = (_chi_table(r, highest + 1) for r in (abs(n - 1), n, n + 1))
    table = np.zeros((highest + 1, n.size), complex)
    table[2:] = (below[1:-2] + above[1:-2]) / 2 - n.astype(float) ** 2 * own[3:]
    return table


def chi(s: ArrayLike, r: ArrayLike) -> Array:
    """χ_sr of (8) and (9), for s ≥ 1 and r ≥ 0."""
    s, r = checks.integers("s", s, 1, _MAX_DEGREE), checks.integers("r", r)
    return broadcast(lambda s, r: _chi_table(r, s.max())[s], s, r)


def alpha(q: ArrayLike, n: ArrayLike) -> Array:
    """α_qn of (11) and (12), for q ≥ 2 and n ≥ 0."""
    q, n = checks.integers("q", q, 2, _MAX_DEGREE), checks.integers("n", n)
    return broadcast(lambda q, n: _alpha_table(n, q.max())[q], q, n)


def _least_degree(n: int, ka: float) -> int:
    if n == 0:
        return 2 * math.ceil(math.hypot(ka, 1))
    return max(2 * math.ceil(math.hypot(2 * ka, n - 1)), 2 * n + 2)


def _bounds(n: int, ka: float) -> Array:
    """(16) for the degrees 0 … `_MAX_DEGREE`."""
    terms = abs(_alpha_table(np.array([n]), _MAX_DEGREE + 2)[:, 0])
    terms *= ka ** np.arange(terms.size, dtype=float)
    return np.hypot(terms[1:-1], terms[2:])


def _checked(n: int, ka: float) -> tuple[int, float]:
    highest = _MAX_DEGREE // 2 - 1
    return checks.integer("n", n, 0, highest), checks.number("ka", ka, 0, MAX_KA * SLACK)


def series_error_bound(n: int, ka: float, degree: int) -> float:
    """The bound (16) on the error of S_n cut at `degree`, which must satisfy (17) or (18)."""
    n, ka = _checked(n, ka)
    degree = checks.integer("degree", degree, 2, _MAX_DEGREE)
    if degree < (least := _least_degree(n, ka)):
        raise InputError(f"the bound does not hold at degree {degree}; use {least} or more")
    return float(_bounds(n, ka)[degree])


def series_degree(n: int, ka: float, tolerance: float = 1e-16) -> int:
    """The least degree at which (16) to (19) bound the error of S_n by `tolerance`."""
    n, ka = _checked(n, ka)
    tolerance = checks.number("tolerance", tolerance, 0, math.inf)
    least = _least_degree(n, ka)
    enough = np.flatnonzero(_bounds(n, ka)[least:] <= tolerance)
    if not enough.size:
        raise InputError(f"no degree up to {_MAX_DEGREE} reaches {tolerance:g}; loosen it")
    return least + int(enough[0])


@lru_cache(maxsize=4096)
def _degree_for(n: int, ka: float) -> int:
    """A degree that leaves only rounding error, in the radiating part on its own too."""
    if 2 * n + 2 >= _DEGREE_CAP:
        return _DEGREE_CAP
    first = 2 * n or 4
    radiating = float(abs(alpha(first, n))) * ka**first
    return min(series_degree(n, ka, 1e-16 * min(radiating, 1)), _DEGREE_CAP)


@lru_cache(maxsize=32)
def _coefficients(modes: tuple[int, ...], ka: float, degree: int | None) -> tuple[Array, Array]:
    """Matrices that take the powers (ka)², (ka)⁴ … to Re S_n/ka and to Im S_n."""
    # Mode 0 apart, the degree that is needed grows with n.
    degree = degree or max(_degree_for(n, ka) for n in (min(modes), max(modes)))
    table = np.zeros((degree + 1 + (degree + 1) % 2, len(modes)), complex)
    table[: degree + 1] = _alpha_table(np.array(modes), degree)
    return table[3::2].real.T.copy(), table[2::2].imag.T.copy()


@lru_cache(maxsize=1)
def _gauss_legendre() -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(_QUADRATURE_NODES)
    return (nodes + 1) * np.pi / 4, weights / 4


def _integral(n: Array, x: Array) -> Array:
    """S_n from D_r = Σ_s χ_sr·x^s = (1/π)∫ cos(2rθ)·expm1(−2jx·sin θ)/sin θ dθ over [0, π/2]."""
    theta, weights = _gauss_legendre()
    n = n[:, None].astype(float)
    kernel = np.expm1(-2j * np.outer(np.sin(theta), x)) * (weights / np.sin(theta))[:, None]
    own = np.cos(2 * n * theta)
    sides = own * np.cos(2 * theta)
    return x * (sides @ kernel) - n**2 * ((own @ kernel) / x - x * even_chi(n.T[0], 1).T)


def series_parts(
    n: Array,
    x: Array,
    degree: int | None = None,
    scales: tuple[Array | float, Array | float] = (1, 1),
    out: Sequence[Array | None] = (None, None),
) -> tuple[Array, Array]:
    """Re S_n and Im S_n times their `scales`, modes by row and ka by column, for one block."""
    if dense := dense_span(x, _NARROW * x[0]):
        real, imag = series_parts(n, dense.nodes, degree, scales)
        weights = dense.weights(x)
        return np.matmul(real, weights, out=out[0]), np.matmul(imag, weights, out=out[1])
    ceiling = min(2 ** (math.ceil(4 * math.log2(max(x.max(), 0.01))) / 4), MAX_KA)
    odd, even = _coefficients(tuple(n.tolist()), ceiling, degree)
    powers = np.empty((odd.shape[1], x.size))
    powers[0] = x * x
    done = 1
    while done < len(powers):
        more = min(done, len(powers) - done)
        np.multiply(powers[:more], powers[done - 1], out=powers[done : done + more])
        done += more
    imag = np.matmul(scales[1] * even, powers, out=out[1])
    powers *= x
    real = np.matmul(scales[0] * odd, powers, out=out[0])
    if degree is None and ceiling > 6:
        cancels = x > np.maximum(6, 0.6 * n)[:, None]
        at = np.ix_(rows := cancels.any(axis=1), columns := cancels.any(axis=0))
        better = _integral(n[rows], x[columns])
        for part, exact, scale in zip(
            (real, imag), (better.real, better.imag), scales, strict=True
        ):
            part[at] = np.where(cancels[at], exact * np.resize(scale, (n.size, 1))[rows], part[at])
    return real, imag


def series(n: ArrayLike, ka: ArrayLike, degree: int | None = None) -> Array:
    """S_n(ka) of (13), broadcast over `n` and `ka`; with `degree`, the polynomial (14)."""
    n, ka = checks.integers("n", n), checks.reals("ka", ka)
    if (ka < 0).any() or (ka > MAX_KA * SLACK).any():
        raise InputError(f"ka is out of range; give values from 0 to {MAX_KA:g}")
    if degree is not None:
        degree = checks.integer("degree", degree, 2, _MAX_DEGREE)
        if (ka > 10 * SLACK).any():
            warn("above ka = 10 the polynomial loses its digits to rounding; leave out the degree")

    def table(n: Array, x: Array) -> Array:
        result = np.empty((n.size, x.size), complex)
        for rows in blocks(n.size, 512):
            for at in blocks(x.size, 2048):
                block = result[rows, at]
                block.real, block.imag = series_parts(n[rows], x[at], degree)
        return result

    return broadcast(table, n, ka)
