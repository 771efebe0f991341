"""The internal impedance of a round wire, from DC to strong skin effect."""

import math

import numpy as np
from numpy.typing import ArrayLike

from loopnet.base import checks
from loopnet.base.arrays import Array
from loopnet.base.constants import MU0
from loopnet.base.errors import InputError
from loopnet.theory.bessel import skin_ratio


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
    return per_metre(f, b, conductivity)[()]


def per_metre(f: Array, b: float, conductivity: float) -> Array:
    """`internal_impedance` of a wire of radius `b`, for values that have been checked."""
    size = b * np.sqrt(2 * np.pi * f * MU0) * math.sqrt(conductivity)
    return (skin_ratio(size.ravel()) / (np.pi * b * b * conductivity)).reshape(f.shape)
