"""The mode impedances z_n of (71) and (72), and their sums, in units of η.

Here x = ka, t = d_w/(2a), and ζ = πa·Z_i/η is what the conductor adds to each z_n (twice to z_0).
"""

from functools import lru_cache

import numpy as np

from loopnet.base.arrays import Array, blocks
from loopnet.theory import tail
from loopnet.theory.power_series import series_parts
from loopnet.theory.static import inductance_and_elastance

_LONG_SWEEP = 100_000  # points, from which fewer blocks gain more than the cache loses


@lru_cache(maxsize=16)
def _statics(modes: tuple[int, ...], t: float) -> Array:
    """What multiplies x, 1/x and Im ζ in each mode's reactance."""
    n = np.array(modes)
    inductance, elastance = inductance_and_elastance(n, t)
    return np.array([inductance, -elastance, 1.0 + (n == 0)]).T


def _parts(n: Array, t: float, x: Array, zeta: Array) -> tuple[Array, Array | None, Array]:
    """Radiation resistance, loss resistance (if any) and reactance of z_n, with modes by row."""
    statics = _statics(tuple(n.tolist()), t)
    double = statics[:, 2:]
    reactance, radiation = series_parts(n, x, scales=(np.pi / 2 * double, -np.pi / 2 * double))
    reactance += statics @ np.array([x, 1 / x, zeta.imag])
    return radiation, double * zeta.real if zeta.any() else None, reactance


def impedances(n: Array, t: float, x: Array, zeta: Array) -> Array:
    """z_n/η with modes by row and frequencies by column."""
    z = np.empty((n.size, x.size), complex)
    for rows in blocks(n.size, 512):
        for at in blocks(x.size, 2048):
            radiation, loss, reactance = _parts(n[rows], t, x[at], zeta[at])
            z[rows, at] = (radiation if loss is None else radiation + loss) + 1j * reactance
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
    radiated, lost, susceptance = np.empty((3, psi.size, x.size))
    for rows in blocks(psi.size, 2**20 // n.size if orders == 0 else 2**14):
        weights = np.cos(np.outer(psi[rows], n)) * (n >= first)
        if orders and psi.size == 1:
            summed = tail.at_one_angle(t, last, terms, orders, float(psi[0]))
        elif orders:
            summed = tail.coefficients(t, last, terms, orders, psi[rows])
        for at in blocks(x.size, 2048 if x.size > _LONG_SWEEP else 512):
            radiation, loss, reactance = _parts(n, t, x[at], zeta[at])
            # Real arithmetic, in place: this loop is most of a sweep's time.
            inverse = np.square(radiation if loss is None else radiation + loss)
            inverse += np.square(reactance)
            np.reciprocal(inverse, out=inverse)
            radiated[rows, at] = weights @ np.multiply(radiation, inverse, out=radiation)
            susceptance[rows, at] = -weights @ np.multiply(reactance, inverse, out=reactance)
            lost[rows, at] = 0 if loss is None else weights @ np.multiply(loss, inverse, out=loss)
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
