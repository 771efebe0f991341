"""The power of the plane waves that leave the wires: up to the sky, and down into the ground.

Both are sums of squares of amplitudes. So they are never negative, and keep their precision where
an image all but cancels its loop.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loopnet.base import chebyshev
from loopnet.base.arrays import Array, blocks
from loopnet.base.constants import C0, MU0
from loopnet.theory.ground import Soil, fresnel, is_perfect, transmitted, wavenumber
from loopnet.theory.ground_spectrum import angles

_BLOCK = 2**18  # directions times nodes at a time
_TURNING = 3  # turns of an amplitude in one of the direction, however small the wires are


@dataclass(frozen=True, eq=False)
class Radiator:
    """Currents at nodes.

    Attributes
    ----------
    position : array
        Of each node, in m.
    current : array
        Times ds: by node, by x, y and z, and by current.
    dipole : array
        Its sum over the nodes, with exact zeros where it vanishes.
    """

    position: Array
    current: Array
    dipole: Array

    @cached_property
    def _center(self) -> Array:
        return (self.position.min(axis=0) + self.position.max(axis=0)) / 2

    @cached_property
    def _offsets(self) -> Array:
        return (self.position - self._center).T.copy()

    @cached_property
    def _radii(self) -> tuple[float, float]:
        """Of the sphere and of the upright cylinder about the centre that hold the nodes."""
        square = self._offsets**2
        return math.sqrt(square.sum(axis=0).max()), math.sqrt(square[:2].sum(axis=0).max())

    def projected(self, basis: Array) -> Radiator:
        return Radiator(self.position, self.current @ basis, self.dipole @ basis)

    def resistances(self, soil: Soil, f: float) -> Array:
        """The matrices in Ω of what reaches the sky, and of what these waves lose in the ground.

        A lossy ground reflects out of phase, so the first is Hermitian, S + jA. It is given as the
        real S + A, and the second has −A, since the sum of the two is symmetric.
        """
        k, eps = float(wavenumber(f)), soil.permittivity(f)
        sphere, cylinder = (k * radius for radius in self._radii)
        # The amplitudes about the centre are smooth, so a few zenith angles stand for all.
        phase = math.pi / 4 * (sphere + _TURNING)
        zeniths = math.ceil(phase + 5 * phase ** (1 / 3)) + 3
        azimuths = 2 * (math.ceil(cylinder + 4 * cylinder ** (1 / 3)) + _TURNING)
        height = k * self._center[2]
        cosine, share = angles(complex(eps), 2 * (height + sphere))
        between = chebyshev.interpolation(np.arccos(cosine) * (4 / math.pi) - 1, zeniths)
        between *= np.sqrt(share)[:, None]
        delay = np.exp(-2j * height * cosine)
        size = self.current.shape[2]
        sums, turning = np.zeros((2, size, size)), np.zeros((size, size))
        for (up, down), reflected, taken in zip(
            self._amplitudes(k, zeniths, azimuths),
            fresnel(eps, cosine),
            transmitted(eps, cosine),
            strict=True,
        ):
            to_sky = np.hstack([between, between * (reflected * delay)[:, None]])
            to_ground = between * np.sqrt(abs(taken))[:, None]
            for total, mixing, waves in zip(
                sums, (to_sky, to_ground), (np.vstack([up, down]), down), strict=True
            ):
                # The triangular factor gives the same sum of squares from fewer rows.
                rows = (np.linalg.qr(mixing, mode="r") @ waves).reshape(-1, size)
                parts = np.vstack([rows.real, rows.imag])
                total += parts.T @ parts
                if mixing is to_sky and not is_perfect(complex(eps)):
                    crossed = rows.real.T @ rows.imag
                    turning += crossed - crossed.T
        sums += [turning, -turning]
        return sums * (MU0 * C0 * k * k / (8 * math.pi * azimuths))

    def _amplitudes(self, k: float, zeniths: int, azimuths: int) -> list[tuple[Array, Array]]:
        """For TE and TM, the waves going up and down: by zenith angle, then azimuth and current."""
        theta = (1 + chebyshev.points(zeniths))[:, None] * (math.pi / 4)
        phi = np.arange(azimuths) * (2 * math.pi / azimuths)
        sin, cos = np.sin(theta), np.cos(theta)
        x, y = np.cos(phi), np.sin(phi)
        towards = np.stack(np.broadcast_arrays(sin * x, sin * y, cos), axis=-1).reshape(-1, 3)
        flat = self.current.reshape(len(self.current), -1)
        sums = np.empty((len(towards), flat.shape[1]), complex)
        for at in blocks(len(towards), _BLOCK // len(flat)):
            # exp(jx) − 1, which keeps its digits as x goes to zero.
            phase = (k * towards[at]) @ self._offsets
            sums[at].real = -2 * (np.square(np.sin(phase / 2)) @ flat) + self.dipole.ravel()
            sums[at].imag = np.sin(phase) @ flat
        along_x, along_y, along_z = np.moveaxis(sums.reshape(zeniths, azimuths, 3, -1), 2, 0)
        x, y = x[:, None], y[:, None]
        te = along_y * x - along_x * y
        tm = (along_x * x + along_y * y) * cos[:, None] - along_z * sin[:, None]
        # A real current sends the conjugate wave in the opposite direction.
        opposite = (np.arange(azimuths) + azimuths // 2) % azimuths
        return [
            (up.reshape(zeniths, -1), sign * up[:, opposite].conj().reshape(zeniths, -1))
            for up, sign in ((te, -1), (tm, 1))
        ]
