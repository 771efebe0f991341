"""A measured sweep, and the model of it: an antenna behind a feed line."""

from __future__ import annotations

import copy
import math
from dataclasses import replace
from functools import lru_cache

import lmfit
import numpy as np

from loopnet.base.arrays import Array, blocks
from loopnet.base.constants import CONDUCTORS, MAX_KA
from loopnet.base.networks import reflection
from loopnet.base.notices import quiet
from loopnet.model.antenna import Antenna, highest_mode, shunted_admittance

Values = dict[str, float]

GEOMETRY = ("radius", "wire_diameter", "conductivity")
ZONE = ("lt", "ct", "rt")
_BLOCK = 20_000


def starting_values(antenna: Antenna, delay: float = 0.0) -> Values:
    values = {name: getattr(antenna.loop, name) for name in GEOMETRY}
    return values | {name: getattr(antenna, name) for name in ZONE} | {"delay": delay}


def _geometry(values: Values) -> tuple[float, ...]:
    return tuple(values[name] for name in GEOMETRY)


def with_values(antenna: Antenna, values: Values) -> Antenna:
    loop = replace(antenna.loop, **{name: values[name] for name in GEOMETRY})
    return replace(antenna, loop=loop, lt=values["lt"], ct=values["ct"], rt=values["rt"])


def terminated(
    y: Array, omega: Array, lt: Array | float, ct: Array | float, rt: Array | float
) -> Array:
    """Z_ant of (75) from the bare loop's admittance."""
    return 1 / (y + 1j * omega * ct) + 1j * omega * lt + rt


def zone_bounds(antenna: Antenna, top: float, *, passive: bool) -> dict[str, tuple[float, float]]:
    """The range of L_T, C_T and R_T; if `passive`, what positive parts can realise up to `top`."""
    bounds = {"lt": (-0.05, 0.05), "ct": (-5e-4, 5e-4), "rt": (-1e8, 1e8)}
    if not passive:
        return bounds
    spare = 0.0
    if antenna.psi_min is None:
        # A negative C_T can use up the capacitance of the modes that do not radiate.
        silent = np.arange(math.ceil(antenna.loop.ka(top)) + 3, (highest_mode(antenna) or 0) + 1)
        spare = 0.9 * float(antenna.loop.capacitance(silent).sum())
    return {name: (-spare if name == "ct" else 0.0, high) for name, (_, high) in bounds.items()}


class Problem:
    """Finds the `free` values for which the model's S11 is nearest to the measured `s`."""

    def __init__(
        self,
        antenna: Antenna,
        f: Array,
        s: Array,
        z0: float,
        free: tuple[str, ...],
        delay: float,
        line_loss: float,
        *,
        passive: bool,
    ) -> None:
        self.f, self.s, self.z0, self.free = f, s, z0, free
        self.line_loss = line_loss
        self.start = starting_values(antenna, delay)
        if "conductivity" in free and antenna.loop.conductivity == math.inf:
            self.start["conductivity"] = CONDUCTORS["copper"]
        self._antenna = antenna
        self.last: tuple[tuple[float, ...], Array] | None = None
        loop, top = antenna.loop, float(f.max())
        self.f_wanted = loop.f_max / 2  # by here, L_T, C_T and the radius each act differently
        self.bounds = zone_bounds(antenna, top, passive=passive)
        # Radius and wire diameter share the room that d_w/(2a) ≤ 1/3 leaves.
        room = (1 / (3 * loop.thickness)) ** (
            0.5 if {"radius", "wire_diameter"} <= set(free) else 1
        )
        largest = min(4, MAX_KA / float(loop.ka(top)))
        self.bounds |= {
            "radius": (loop.radius / min(room, 4) * 1.001, loop.radius * max(largest, 1.002)),
            "wire_diameter": (
                max(loop.wire_diameter / 100, 1e-6 * loop.radius),
                loop.wire_diameter * min(room, 100) / 1.001,
            ),
            "conductivity": (1e4, 1e11),
            "delay": (-1e-5, 1e-5),
        }
        # lmfit fails on values near 1e-13, so it sees each in a unit that suits this loop.
        self.scales = {
            "lt": float(loop.inductance(0)) / 100,
            "ct": float(loop.capacitance(1)),
            "rt": 1.0,
            "radius": loop.radius,
            "wire_diameter": loop.wire_diameter,
            "conductivity": self.start["conductivity"],
            "delay": 0.01 / top,
        }

    def subset(self, points: Array | slice, values: Values) -> Problem:
        """The same problem on some of the points, ready for the geometry of `values`."""
        part = copy.copy(self)
        part.f, part.s = self.f[points], self.s[points]
        part.last = _geometry(values), self.bare_admittance(values)[points]
        return part

    def bare_admittance(self, values: Values) -> Array:
        """Y without the terminal zone. It is computed again only when the geometry changes."""
        key = _geometry(values)
        if self.last is None or self.last[0] != key:
            with quiet():
                bare = with_values(self._antenna, values | dict.fromkeys(ZONE, 0.0))
            self.last = key, shunted_admittance(bare, self.f)
        return self.last[1]

    def line(self, delay: Array | float) -> Array:
        """What the feed line multiplies S11 by, there and back."""
        loss = self.line_loss * np.sqrt(self.f / 100e6)
        return 10 ** (-loss / 10) * np.exp(-4j * np.pi * self.f * delay)

    def residuals(self, values: Values) -> Array:
        zone = (values[name] for name in ZONE)
        z = terminated(self.bare_admittance(values), 2 * np.pi * self.f, *zone)
        return reflection(z, self.z0) * self.line(values["delay"]) - self.s

    def jacobian(self, values: Values) -> Array:
        """The derivatives of the real residuals by each free value, in its unit of `scales`."""
        omega, y = 2 * np.pi * self.f, self.bare_admittance(values)
        shunted = y + 1j * omega * values["ct"]
        z = terminated(y, omega, *(values[name] for name in ZONE))
        line = self.line(values["delay"])
        by_z = 2 * self.z0 / (z + self.z0) ** 2 * line
        slopes = {
            "lt": 1j * omega * by_z,
            "ct": -1j * omega / shunted**2 * by_z,
            "rt": by_z,
            "delay": -2j * omega * (z - self.z0) / (z + self.z0) * line,
        }
        for name in set(GEOMETRY) & set(self.free):
            step = 1e-6 * values[name]
            low, high = (self.residuals(values | {name: values[name] + d}) for d in (-step, step))
            slopes[name] = (high - low) / (2 * step)
        return np.stack([(slopes[name] * self.scales[name]).view(float) for name in self.free], 1)

    def condensed(self, values: Values, weights: Array) -> tuple[Array, Array]:
        """The weighted Jacobian and residuals, rotated into one more row than there are unknowns.

        Rotation keeps every sum of squares, so the fit is the same, in memory that stays small.
        """
        triangles = []
        for at in blocks(self.f.size, _BLOCK):
            part = self if self.f.size <= _BLOCK else self.subset(at, values)
            residuals = part.residuals(values).view(float)
            rows = np.column_stack([part.jacobian(values), residuals])
            triangles.append(np.linalg.qr(rows * weights[at].repeat(2)[:, None], mode="r"))
        triangle = np.asarray(np.linalg.qr(np.vstack(triangles), mode="r"))
        return triangle[:, :-1], triangle[:, -1]

    def limits_reached(self, values: Values) -> Values:
        """The bound of each free parameter that has ended on one."""
        return {
            name: limit
            for name in self.free
            for limit in self.bounds[name]
            if abs(values[name] - limit) < 1e-5 * (abs(limit) or self.scales[name])
        }

    def solve(self, start: Values, weights: Array | None = None, steps: int = 100) -> Values:
        """The nearest minimum of the squared residuals, each times its weight."""
        factors = np.ones(self.f.size) if weights is None else weights
        parameters = lmfit.Parameters()
        for name in self.free:
            low, high = (limit / self.scales[name] for limit in self.bounds[name])
            parameters.add(
                name, min(max(start[name] / self.scales[name], low), high), min=low, max=high
            )

        def values(parameters: lmfit.Parameters) -> Values:
            return start | {
                name: float(parameters[name].value) * self.scales[name] for name in self.free
            }

        @lru_cache(maxsize=1)
        def at(*items: tuple[str, float]) -> tuple[Array, Array]:
            return self.condensed(dict(items), factors)

        result = lmfit.minimize(
            lambda parameters: at(*values(parameters).items())[1],
            parameters,
            method="least_squares",
            jac=lambda parameters: at(*values(parameters).items())[0],
            x_scale="jac",
            ftol=1e-11,
            xtol=1e-12,
            gtol=1e-15,
            max_nfev=steps,
        )
        return values(result.params)
