"""The internal impedance of a round wire, from DC to strong skin effect."""

import math

import numpy as np
from numpy.typing import ArrayLike

from loopnet.base import checks
from loopnet.base.arrays import Array
from loopnet.base.constants import MU0
from loopnet.base.errors import InputError
from loopnet.theory.bessel import i_ratios

# I_0(u)/I_1(u) in powers of 1/u. From |u| = 100 it is exact to rounding, and cannot overflow.
_RATIO_SERIES = [1, 1 / 2, 3 / 8, 3 / 8, 63 / 128, 27 / 32, 1899 / 1024, 81 / 16]


def internal_impedance(f: ArrayLike, wire_diameter: float, conductivity: float) -> Array:
    """Z_i = γ·I_0(γb)/(2πbσ·I_1(γb)) in Ω/m, with b = d_w/2 and γ = √(jωμ_0σ).

    Parameters
    ----------
    f : array_like
        Frequency in Hz; zero gives the DC resistance.
    wire_diameter : float
        d_w in m.
    conductivity : float
        σ in S/m of a non-magnetic conductor; infinity gives zero.
    """
    f = checks.reals("frequency", getattr(f, "f", f))
    if (f < 0).any():
        raise InputError("a frequency is negative; give zero or more")
    b = checks.number("wire diameter", wire_diameter, 1e-12, 1e4, "m") / 2
    if checks.number("conductivity", conductivity, 1, math.inf, "S/m") == math.inf:
        return np.zeros(f.shape, complex)[()]
    size = np.atleast_1d(b * np.sqrt(2 * np.pi * f * MU0) * math.sqrt(conductivity))
    u = size * np.exp(0.25j * np.pi)
    low, high = size < 0.02, size > 100
    middle = ~(low | high)
    ratio = np.empty(u.shape, complex)  # Z_i over the DC resistance
    square = 1j * size[low] ** 2
    ratio[low] = 1 + square / 8 - square**2 / 192 + square**3 / 3072
    if middle.any():
        ratio[middle] = u[middle] / (2 * i_ratios(u[middle], 1)[0])
    ratio[high] = u[high] / 2 * np.polyval(_RATIO_SERIES[::-1], 1 / u[high])
    return (ratio / (np.pi * b * b * conductivity)).reshape(f.shape)[()]
