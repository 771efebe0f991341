"""Plane waves at the surface of a ground that fills z < 0, with time as exp(jωt)."""

from __future__ import annotations

import math

import numpy as np

from loopnet.base.arrays import Array
from loopnet.base.constants import EPS0

# A perfect ground stands as this, which no double can tell from infinity in a reflection.
_MOST_LOSS = 1e80


def permittivity(eps_r: float, conductivity: float, f: Array | float) -> Array:
    """The complex relative permittivity ε_r − jσ/(ωε_0), for σ in S/m and `f` in Hz."""
    loss = min(conductivity, _MOST_LOSS) / (2 * math.pi * EPS0 * np.asarray(f))
    return eps_r - 1j * np.minimum(loss, _MOST_LOSS)


def below(eps: Array, cosine: Array) -> Array:
    """k_z/k in the ground, for k_z/k = `cosine` above it, such that the wave dies away downwards."""
    root = np.sqrt(eps - 1 + cosine * cosine)
    return root.real - 1j * abs(root.imag)


def fresnel(eps: Array, cosine: Array) -> tuple[Array, Array]:
    """R_TE and R_TM, which are −1 and +1 on a perfect ground.

    `cosine` is that of the angle from the zenith; it is −j·|k_z|/k for an evanescent wave.
    """
    # At grazing incidence on a ground of air, both would be 0/0.
    inside = np.where(eps == 1, 1, below(eps, cosine))
    te = (1 - eps) / (cosine + inside) ** 2
    return te, np.where(eps == 1, 0, 1 - 2 * inside / (eps * cosine + inside))
