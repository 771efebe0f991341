"""The ground's kernels as polynomials in the place, whose weights alone depend on frequency.

Each kernel is P(u, w)/R, with R the distance to the image. In u = asinh²(ρ/Z_min) and w = ln Z the
degree of P grows only as the logarithm of how close a wire comes to the surface.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loopnet.base import chebyshev
from loopnet.base.arrays import Array, blocks
from loopnet.base.constants import C0, MU0
from loopnet.theory.ground import Region, Soil, wavenumber
from loopnet.theory.ground_spectrum import kernels

_TOLERANCE = 3e-7
_TRIALS = (33, 129, 513, 2049)  # points, in turn, to find a degree
_OCTAVES = 40  # below the top, in which the wave in the ground is tried
_LEVEL = 1e-11  # Z varies by less than this share only by rounding
_BLOCK = 2**16  # values of polynomials at a time, which stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Table:
    """So many polynomials in ρ, times so many in Z."""

    region: Region
    in_rho: int
    in_z: int

    @classmethod
    def over(cls, region: Region, soil: Soil, top: float) -> Table:
        """With enough polynomials for frequencies up to `top`."""
        # A small loop feels a kernel's second derivatives: by ρ² once, or by Z twice.
        in_rho, in_z = 1 + _degree(region, soil, top, axis=1), 1
        if region.z_max > region.z_min * (1 + _LEVEL):
            in_z = 2 + _degree(region, soil, top, axis=2)
        return cls(region, in_rho, in_z)

    @property
    def size(self) -> int:
        return self.in_rho * self.in_z

    @cached_property
    def _u_range(self) -> tuple[float, float]:
        low, high = (math.asinh(rho / self.region.z_min) ** 2 for rho in self.region[:2])
        return low, high - low

    @cached_property
    def _w_range(self) -> float:
        return max(math.log(self.region.z_max / self.region.z_min), _LEVEL)

    @cached_property
    def rho(self) -> Array:
        low, width = self._u_range
        u = low + width * (1 + chebyshev.points(self.in_rho)) / 2
        return self.region.z_min * np.sinh(np.sqrt(u))

    @cached_property
    def z(self) -> Array:
        return self.region.z_min * np.exp(self._w_range * (1 + chebyshev.points(self.in_z)) / 2)

    def functions(self, rho: Array, z: Array) -> Array:
        """Each polynomial over R (by row) at vectors of places."""
        (low, width), nearest = self._u_range, self.region.z_min
        across = chebyshev.polynomials(
            (np.arcsinh(rho / nearest) ** 2 - low) * (2 / width) - 1, self.in_rho
        )
        up = chebyshev.polynomials(np.log(z / nearest) * (2 / self._w_range) - 1, self.in_z)
        up /= np.sqrt(rho * rho + z * z)
        return (across[:, None] * up).reshape(self.size, -1)

    def summed(self, weights: Array, rho: Array, z: Array) -> Array:
        """The `functions` with each row of `weights`."""
        values = np.empty((len(weights), rho.size))
        for at in blocks(rho.size, max(_BLOCK // self.size, 256)):
            values[:, at] = weights @ self.functions(rho[at], z[at])
        return values

    def weights(self, soil: Soil, f: float) -> tuple[Array, Array]:
        """What the ground adds, in Ω.

        Returns
        -------
        array
            The weights of the `functions`: in the reactance and then in the loss to evanescent
            waves, and within each by kind.
        array
            The constant and the slope in Z that complete the loss, by kind.
        """
        k = float(wavenumber(f))
        found = kernels(k, complex(soil.permittivity(f)), self.rho, self.z)
        scale = MU0 * C0 * k / (4 * math.pi)
        values = np.array([found.stored, -found.lost]) * np.hypot(self.rho[:, None], self.z)
        series = chebyshev.to_series(self.in_rho) @ values @ chebyshev.to_series(self.in_z).T
        return scale * series.reshape(2, -1, self.size), -scale * np.array(found[2:])


def _degree(region: Region, soil: Soil, top: float, axis: int) -> int:
    """How many polynomials along ρ (`axis` 1) or Z (2) follow functions like the kernels."""
    f = top * 0.5 ** np.arange(_OCTAVES)
    k, eps = wavenumber(f), soil.permittivity(f)
    inside, depth = k * np.sqrt(eps), (k * np.sqrt(eps - 1)).real
    counts = (abs(inside) * region.farthest > 1) & (depth * region.z_min < -math.log(_TOLERANCE))
    inside, depth = inside[counts, None, None], depth[counts, None, None]
    for count in _TRIALS:
        trial = Table(region, *((count, 3) if axis == 1 else (3, count)))
        rho, z = trial.rho[:, None], trial.z
        r = np.hypot(rho, z)
        wave, share = np.exp(-1j * k[0] * r), r / region.farthest
        lateral = np.exp(-1j * inside * (r - z) - depth * z)
        like = np.concatenate([[wave * z / (r + z), wave * share * share], lateral])
        series = abs(np.moveaxis(like, axis, -1) @ chebyshev.to_series(count).T).max(axis=(0, 1))
        needed = 1 + int(np.flatnonzero(series > _TOLERANCE).max(initial=0))
        if needed < 0.8 * count:
            break
    return needed
