"""The mode impedances z_n of (71) and (72), and their sums, in units of η.

Here x = ka, t = d_w/(2a), and ζ = πa·Z_i/η is what the conductor adds to each z_n (twice to z_0).
"""

from functools import lru_cache

import numpy as np

from loopnet.base.arrays import Array, blocks
from loopnet.theory import tail
from loopnet.theory.power_series import series_parts
from loopnet.theory.static import inductance_and_elastance

_POINTS = 2048  # in one block
_VALUES = 2**19  # in one table, however many modes there are


def _shares(n: Array) -> Array:
    """How many times ζ adds to each z_n, as a column."""
    return 1.0 + (n[:, None] == 0)


@lru_cache(maxsize=16)
def _statics(modes: tuple[int, ...], t: float) -> Array:
    """What multiplies x, 1/x and Im ζ in each mode's reactance."""
    n = np.array(modes)
    inductance, elastance = inductance_and_elastance(n, t)
    return np.array([inductance, -elastance, _shares(n)[:, 0]]).T


def _parts(n: Array, t: float, x: Array, zeta: Array) -> Array:
    """Radiation resistance and reactance of z_n, with modes by row, and two such tables to work in.

    They are one allocation, which the C library keeps for the next call. It would hand several
    small ones back to the system, and to fetch those again takes as long as the sum.
    """
    statics = _statics(tuple(n.tolist()), t)
    scale = np.pi / 2 * statics[:, 2:]
    radiation, reactance, spare, _ = tables = np.empty((4, n.size, x.size))
    series_parts(n, x, scales=(scale, -scale), out=(reactance, radiation))
    reactance += np.matmul(statics, np.array([x, 1 / x, zeta.imag]), out=spare)
    return tables


def impedances(n: Array, t: float, x: Array, zeta: Array) -> Array:
    """z_n/η with modes by row and frequencies by column."""
    z = np.empty((n.size, x.size), complex)
    for rows in blocks(n.size, 512):
        for at in blocks(x.size, _POINTS):
            radiation, reactance, _, _ = _parts(n[rows], t, x[at], zeta[at])
            z.real[rows, at] = radiation + _shares(n[rows]) * zeta[at].real
            z.imag[rows, at] = reactance
    return z


def mode_sum(
    t: float, x: Array, zeta: Array, psi: Array, terms: int | None, first: int = 0
) -> tuple[Array, Array, Array]:
    """η·Σ cos(nψ)/z_n over n = first … terms, with angles by row and frequencies by column.

    `terms` of None is the converged infinite sum, which needs ψ > 0. All angles lie in [0, π].
    The sum comes as three real arrays: radiation conductance, loss conductance and susceptance.
    """
    tail.check_work(terms, psi.size)
    last, orders = tail.plan(t, x.max(), abs(zeta).max(), terms)
    last = max(last, first - 1)
    n = np.arange(last + 1)
    shares, is_lossy = _shares(n), zeta.any()
    radiated, lost, susceptance = np.empty((3, psi.size, x.size))
    for rows in blocks(psi.size, 2**20 // n.size if orders == 0 else 2**14):
        weights = np.cos(np.outer(psi[rows], n)) * (n >= first)
        if orders and psi.size == 1:
            summed = tail.at_one_angle(t, last, terms, orders, float(psi[0]))
        elif orders:
            summed = tail.coefficients(t, last, terms, orders, psi[rows])
        for at in blocks(x.size, min(_POINTS, _VALUES // n.size)):
            radiation, reactance, inverse, spare = _parts(n, t, x[at], zeta[at])
            # Real arithmetic, in place: this loop is most of a sweep's time.
            resistance = radiation
            if is_lossy:
                resistance = np.multiply(shares, zeta[at].real, out=spare)
                resistance += radiation
            np.square(resistance, out=inverse)
            inverse += np.square(reactance, out=spare)
            np.reciprocal(inverse, out=inverse)
            radiated[rows, at] = weights @ np.multiply(radiation, inverse, out=radiation)
            susceptance[rows, at] = -weights @ np.multiply(reactance, inverse, out=reactance)
            lost[rows, at] = (weights * shares.T) @ inverse * zeta[at].real if is_lossy else 0
            if orders:
                rest = tail.evaluate(summed, x[at], zeta[at])
                lost[rows, at] += rest.real
                susceptance[rows, at] += rest.imag
    return radiated, lost, susceptance


def asymptotic_susceptance(t: float, x: Array, psi: Array, terms: int, order: int) -> Array:
    """The paper's estimate of the modes above `terms`: (54), plus (56) if `order` is 2."""
    kd = 2 * t * x
    susceptance = np.outer(tail.cosine_tail(terms, psi, 1), 2 * kd)
    if order == 2:
        scale = 2 * kd**2 * (x / 2 - 1 / (24 * x))
        susceptance -= np.outer(tail.cosine_tail(terms, psi, 2), scale)
    return susceptance
