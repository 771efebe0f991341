"""The impedance matrix between a model's gaps, as a function of its geometry."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import make_interp_spline

from loopnet.base.arrays import Array
from loopnet.fitting.adjustable import Adjustable
from loopnet.fitting.names import Values

_DIRECT = 300  # points, up to which each is solved
_FIRST_NODES = 24
_TOLERANCE = 1e-9  # of Z's largest entry: a Q of 10,000 then holds 1e-5


@dataclass(frozen=True)
class Tangent:
    """The matrix `z` at the geometry `origin`, and its `slopes` by the logarithms of some sizes."""

    origin: Values
    z: Array
    slopes: dict[str, Array]

    def at(self, values: Values) -> Array:
        z = self.z
        for name, slope in self.slopes.items():
            z = z + slope * math.log(values[name] / self.origin[name])
        return z

    def tangent(self, _values: Values, _names: tuple[str, ...]) -> Tangent:
        return self


class Matrices:
    """The true matrix at the frequencies `f`. It keeps the last geometry and its neighbours."""

    def __init__(self, model: Adjustable, f: Array) -> None:
        self._model, self._f = model, f
        self._kept: dict[tuple[float, ...], Array] = {}

    def at(self, values: Values) -> Array:
        key = self._model.geometry(values)
        z = self._kept.pop(key, None)
        self._kept[key] = z = self._solved(values) if z is None else z
        if len(self._kept) > len(key) + 1:
            del self._kept[next(iter(self._kept))]
        return z

    def _solved(self, values: Values) -> Array:
        f, top = self._f, float(self._f.max())
        if self._model.is_quick or f.size <= _DIRECT:
            return self._model.matrix(values, f, top)
        distinct, where = np.unique(f, return_inverse=True)
        return _interpolated(lambda f: self._model.matrix(values, f, top), distinct)[where]

    def tangent(self, values: Values, names: tuple[str, ...]) -> Tangent:
        z, step = self.at(values), self._model.step
        slopes = {name: (self.at(self._model.nudged(values, name)) - z) / step for name in names}
        return Tangent(values, z, slopes)


def _interpolated(solve: Callable[[Array], Array], f: Array) -> Array:
    """The matrices at many rising frequencies, from solves at some of them.

    With the capacitors taken out the matrix is smooth. An interval is halved until a spline
    foretells the solve in its middle, so at worst every point is solved.
    """
    if f.size <= _DIRECT:
        return solve(f)
    nodes = np.linspace(0, f.size - 1, _FIRST_NODES).round().astype(int)
    solved = solve(f[nodes])
    low, high = nodes[:-1], nodes[1:]

    def spline(at: Array) -> Array:
        # A gap's own capacitance makes Z infinite at DC, and leaves f·Z smooth.
        curve = make_interp_spline(f[nodes], solved * f[nodes, None, None], k=5)
        return curve(at) / at[:, None, None]

    while (is_wide := high - low > 1).any():
        low, high = low[is_wide], high[is_wide]
        middle = (low + high) // 2
        z = solve(f[middle])
        missed = abs(spline(f[middle]) - z).max(axis=(1, 2)) > _TOLERANCE * abs(z).max(axis=(1, 2))
        nodes, order = np.unique(np.append(nodes, middle), return_index=True)
        solved = np.concatenate([solved, z])[order]
        low, high = np.append(low[missed], middle[missed]), np.append(middle[missed], high[missed])
    return spline(f)
