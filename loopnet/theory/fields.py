"""A wire's currents in a plane wave, and by reciprocity their far field.

A wave of 1 V/m from the direction u, with its electric field along e, drives the current I(s) with

    v = ∮ I·(t·e)·exp(jk·u·r) ds,

and that current's own field along e, at a distance r towards u, is −jkη·v·exp(−jkr)/(4πr). In a
small loop nearly all of this integral cancels, as ∮t ds = 0 for the uniform mode. So the 1 of the
exponential is taken apart, and that part of the uniform mode is exactly zero.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from loopnet.base.arrays import Array, blocks
from loopnet.theory.coupling import Modes
from loopnet.theory.panels import Panels

_PHASE = 10.0  # rad of the highest mode across a panel, which integrates it to rounding
_SERIES_TOLERANCE = 1e-14
_BLOCK = 2**16  # numbers at a time, which stay in the processor's cache
_SERIES_BLOCK = 2**20


def unit_vectors(theta: ArrayLike, phi: ArrayLike) -> tuple[Array, Array]:
    """The direction u as [..., 3], and the unit vectors of θ and of φ there as [..., 2, 3]."""
    theta, phi = np.broadcast_arrays(theta, phi)
    # The sine of the elevation is exactly zero on the horizon, where cos θ is not.
    up, out, cos, sin = np.sin(np.pi / 2 - theta), np.sin(theta), np.cos(phi), np.sin(phi)
    along_theta = np.stack([up * cos, up * sin, -out], axis=-1)
    along_phi = np.stack([-sin, cos, np.zeros(phi.shape)], axis=-1)
    return np.stack([out * cos, out * sin, up], axis=-1), np.stack([along_theta, along_phi], -2)


@dataclass(frozen=True, eq=False)
class Filament:
    """A wire's modes at the nodes of a quadrature. Lengths are in m.

    Attributes
    ----------
    origin, reach
        The sphere that holds the wire.
    offset, element : array
        Each node's place from `origin`, and its t·ds.
    shapes : array
        Each mode, by column, at each node.
    dipoles : array
        ∮ f·t ds of each mode, by row.
    """

    origin: Array
    reach: float
    offset: Array
    element: Array
    shapes: Array
    dipoles: Array

    def radiated(self, k: float, amplitudes: Array, towards: Array) -> Array:
        """The vector whose part along e is v, for one current and each of many directions."""
        elements = (self.shapes @ amplitudes)[:, None] * self.element
        vectors = np.empty(towards.shape, complex)
        for at in blocks(len(towards), _BLOCK // len(self.offset)):
            half = towards[at] @ self.offset.T * (k / 2)
            sine = np.sin(half)
            cosine = np.cos(half, out=half)
            # exp(2jx) − 1 = 2·sin x·(j·cos x − sin x)
            odd, even = (part * sine @ elements.view(float) for part in (cosine, sine))
            vectors[at] = 2j * odd.view(complex) - 2 * even.view(complex)
        vectors += amplitudes @ self.dipoles
        return vectors * np.exp(1j * k * (towards @ self.origin))[:, None]

    def received(self, k: Array, amplitudes: Array, towards: Array, electric: Array) -> Array:
        """v as [frequency][port][wave], for `amplitudes` given as [frequency][mode][port].

        The waves come from `towards`, with their fields along `electric`. In powers of k the
        integrals depend on the geometry alone, so a long sweep costs little.
        """
        count = _series_length(float(k.max(initial=0)) * self.reach)
        ahead = self.offset @ towards.T / self.reach
        term = self.element @ electric.T
        moments = np.empty((self.shapes.shape[1], count, len(towards)))
        moments[:, 0] = self.dipoles @ electric.T
        for q in range(1, count):
            term *= ahead / q
            moments[:, q] = self.shapes.T @ term
        ports = amplitudes.shape[2]
        voltages = np.empty((k.size, ports, len(towards)), complex)
        for at in blocks(k.size, _SERIES_BLOCK // (moments[0].size * ports)):
            rows, flat = (
                amplitudes[at].mT.reshape(-1, len(moments)),
                moments.reshape(len(moments), -1),
            )
            parts = (rows.real.copy() @ flat + 1j * (rows.imag.copy() @ flat)).reshape(
                -1, ports, count, len(towards)
            )
            powers = np.vander(1j * k[at] * self.reach, count, increasing=True)
            voltages[at] = (powers[:, None, None] @ parts)[:, :, 0]
        return voltages * np.exp(1j * np.outer(k, towards @ self.origin))[:, None]


def filament(modes: Modes, k: float) -> Filament:
    """The modes of a wire, sampled finely enough for waves up to the wavenumber `k`."""
    return _filament(modes, math.ceil(k * modes.path.length / (2 * math.pi)))


@lru_cache(maxsize=32)
def _filament(modes: Modes, wavelengths: int) -> Filament:
    path = modes.path
    panels = Panels.along(path, modes.terms + wavelengths + path.turns, _PHASE)
    shapes, element = panels.modes(modes.terms)[0], panels.tangent * panels.weights[:, None]
    dipoles = shapes.T @ element
    dipoles[0] = 0
    return Filament(
        origin=path.origin,
        reach=path.reach,
        offset=panels.position - path.origin,
        element=element,
        shapes=shapes,
        dipoles=dipoles,
    )


def _series_length(x: float) -> int:
    """How many terms of exp(jx) it takes, measured against the one in x²."""
    count, term = 3, x**3 / 6
    while term > _SERIES_TOLERANCE * min(x * x, 1) or count < x:
        count += 1
        term *= x / count
    return count
