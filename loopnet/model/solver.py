"""The one solver: ports and loads in the gaps of a layout. One bare circle takes a faster path."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from loopnet.base import checks
from loopnet.base.arrays import Array, distinct
from loopnet.base.constants import PAPER_KA, SLACK
from loopnet.base.errors import InputError
from loopnet.base.notices import quiet, warn
from loopnet.base.roots import resolve, sign_changes
from loopnet.base.units import engineering
from loopnet.model import antenna as circle
from loopnet.model.antenna import Antenna
from loopnet.model.layout import Layout
from loopnet.model.loop import band_of, check_loop, frequency_limits, in_range
from loopnet.model.parts import Load, Port
from loopnet.model.response import Response, respond, respond_circle
from loopnet.model.ringing import Ringing, Terminated
from loopnet.model.structure import Structure, structure
from loopnet.model.wire import Wire, highest_term

_SHORT_BAND = 0.5  # wavelengths of wire: the default top for coils and for several ports
_DECADES = 1000  # from the default top down
_AROUND = 10  # bandwidths on each side of a tuned loop's resonance
_NARROWEST, _WIDEST = 0.01, 0.3  # the same, as a fraction of the frequency
_TOGETHER = 1.5  # resonances within this ratio of the lowest share its band
_SEARCHED = (1 / 2, 1, 2)  # wavelengths of wire, in turn, for the lowest resonance
_ACROSS = np.tan(np.linspace(-1.55, 1.55, 21))  # half-bandwidths: even steps in phase
_RESOLVED = 0.1  # change in ln Z between points


@dataclass(frozen=True, eq=False)
class Solver:
    """Only `check` and `band` validate frequencies; the rest expect ones that have passed."""

    layout: Layout
    ports: tuple[Port, ...]
    loads: tuple[Load, ...] = ()

    @cached_property
    def antenna(self) -> Antenna | None:
        """The same thing as an Antenna, if it is one bare circle with one port."""
        if not self.layout.is_lone_circle or len(self.layout.gaps) > 1 or self.loads:
            return None
        wire, port = self.layout.wires[0], self.ports[0]
        with quiet():
            return Antenna(
                self.layout.loop(wire), wire.terms, wire.psi_min, port.lt, port.ct, port.rt
            )

    @property
    def limits(self) -> tuple[float, float]:
        """The lowest and the highest frequency that can be computed."""
        low, high = frequency_limits(self.antenna.loop) if self.antenna else self.layout.limits
        for wire in self.layout.wires:
            high = min(high, circle.gap_limit(self.layout.loop(wire), wire.psi_min))
        return low, high

    def in_range(self, f: ArrayLike) -> Array:
        """Validate frequencies against what can be computed, with no warnings."""
        if self.antenna:
            return in_range(self.antenna.loop, f)
        f = checks.frequencies(f)
        low, high = self.layout.limits
        if f.size and f.max() > high * SLACK:
            large = "large" if self.layout.ground is None else "large, high or far apart"
            raise InputError(
                f"at {engineering(f.max(), 'Hz')} the wires are too {large} beside the wavelength; "
                f"keep the band below {engineering(high, 'Hz')}, "
                "or check the sizes (a bare number is in metres)"
            )
        if f.size and f.min() < low:
            raise InputError(f"{f.min():g} Hz is too low; start the band above {low:.2g} Hz")
        return f

    def check(self, f: ArrayLike) -> Array:
        """Validate frequencies, and warn where they stretch the model."""
        if self.antenna:
            return circle.check_antenna(self.antenna, f)
        f = self.in_range(f)
        top = f.max(keepdims=True) if f.size else f
        for wire in self.layout.wires if f.size else ():
            loop = self.layout.loop(wire)
            circle.check_gap(loop, wire.psi_min, check_loop(loop, top))
            needed = circle.terms_needed(loop, f.max())
            if highest_term(wire) < needed:
                warn(
                    f"the {highest_term(wire)} terms of wire {wire.name!r} are too few for a band "
                    f"up to {engineering(f.max(), 'Hz')}; use {needed} or more"
                )
        return f

    def structure(self, f_max: float) -> Structure:
        return structure(self.layout, f_max)

    def solve(
        self, f: Array, *, slope: bool = False, modes: bool = False, f_max: float | None = None
    ) -> Response:
        """Solve at a vector of frequencies.

        A search that solves again and again within one band gives its `f_max`, so that one
        structure serves every call.
        """
        if self.antenna and not modes:
            return respond_circle(self.antenna, f, slope=slope)
        found = self.structure(max(f_max or 0, f.max(initial=0)))
        return respond(found, self.ports, self.loads, f, slope=slope, modes=modes)

    def band(self, f_min: float | None = None, f_max: float | None = None) -> tuple[float, float]:
        """Validate a band. It defaults to a tuned loop's resonance, or else to three decades."""
        if self.antenna:
            top = min(self.antenna.loop.f_max, self.limits[1])
            return band_of(self.antenna.loop, f_min, top if f_max is None else f_max)
        low, high = (
            None if f is None else checks.number(name, f, 0, math.inf, "Hz")
            for name, f in (("f_min", f_min), ("f_max", f_max))
        )
        if low is None and high is None and self.tuned:
            low, high = self._around_tuning()
        if high is None:
            is_plain = len(self.ports) == 1 and all(wire.turns == 1 for wire in self.layout.wires)
            high = self.layout.one_wavelength * (PAPER_KA if is_plain else _SHORT_BAND)
            high = min(high, self.limits[1])
        low = high / _DECADES if low is None else low
        self.in_range([low, high])
        if low > high:
            raise InputError(f"the band {low:g} Hz to {high:g} Hz is reversed; swap its ends")
        return low, high

    def _around_tuning(self) -> tuple[float, float]:
        edges = []
        for f, q in self.tuned:
            half = min(max(_AROUND / abs(q), _NARROWEST), _WIDEST)
            edges += [f * (1 - half), f * (1 + half)]
        return min(edges), min(max(edges), self.limits[1])

    def terminated(self, f_max: float) -> Terminated:
        return Terminated(self.structure(f_max), self.ports, self.loads, self.shorted)

    @property
    def shorted(self) -> tuple[int, ...]:
        """The ports that are shorted as a tuned loop rings: those in series with a capacitor."""
        tuned = {load.wire for load in self.loads if load.c is not None}
        return tuple(i for i, port in enumerate(self.ports) if port.wire in tuned)

    @cached_property
    def tuned(self) -> list[Ringing]:
        """The lowest resonance of a tuned loop, with those close above it; else nothing."""
        return self.lowest_resonances() if any(x.c is not None for x in self.loads) else []

    def lowest_resonances(self) -> list[Ringing]:
        lowest, highest = self.limits
        tops = [min(each * self.layout.one_wavelength, highest) for each in _SEARCHED]
        for top in tops:
            if found := self.terminated(top).resonances(lowest, top):
                last = min(_TOGETHER * found[0].frequency, highest)
                if last > top and len(self.layout.wires) > 1 and len(self.loads) > 1:
                    found = self.terminated(last).resonances(lowest, last)
                return [each for each in found if each.frequency <= last]
        return []

    def ringing(self, low: float, high: float) -> list[Ringing]:
        """The natural resonances in a band, with port 1 open and with it shorted."""
        ways = dict.fromkeys([(), (0,), tuple(range(len(self.ports)))])
        return sorted(each for shorted in ways for each in self.ringing_with(shorted, low, high))

    def ringing_with(self, shorted: tuple[int, ...], low: float, high: float) -> list[Ringing]:
        """Those with the ports of these numbers shorted, and the others open."""
        return list(_ringing(self.structure(high), self.ports, self.loads, shorted, (low, high)))

    def resolved(self, f: Array, step: float = _RESOLVED) -> Array:
        """The rising frequencies `f`, and more between them wherever the ports resonate."""
        low, high = float(f[0]), float(f[-1])
        if not self.antenna:
            near = [at * (1 + _ACROSS / (2 * q)) for at, q in self.ringing(low, high)]
            f = distinct(np.concatenate([f, *near]).clip(low, high))
        return resolve(f, lambda f: self.solve(f, f_max=high).z.diagonal(0, 1, 2).T, step)

    def resonances(self, low: float, high: float) -> list[tuple[float, str]]:
        """Where X of port 1 is zero, and where a tuned loop resonates without making it so."""
        if self.antenna:
            with quiet():
                return self.antenna.resonances(low, high)
        if low == high:
            return []
        grid = self.resolved(np.geomspace(low, high, 20), step=0.5)
        zeros, rising = sign_changes(lambda f: self.solve(f, f_max=high).z[:, 0, 0].imag, grid)
        found = [
            (float(f), "series" if up else "parallel") for f, up in zip(zeros, rising, strict=True)
        ]
        if any(load.c is not None for load in self.loads):
            for f, q in self.ringing_with(self.shorted, low, high):
                if not (abs(zeros / f - 1) < 1 / abs(q)).any():
                    found.append((f, "coupled"))
        return sorted(found)


@lru_cache(maxsize=8)
def _ringing(
    found: Structure,
    ports: tuple[Port, ...],
    loads: tuple[Load, ...],
    shorted: tuple[int, ...],
    band: tuple[float, float],
) -> list[Ringing]:
    return Terminated(found, ports, loads, shorted).resonances(*band)


@lru_cache(maxsize=64)
def for_antenna(antenna: Antenna) -> Solver:
    loop = antenna.loop
    with quiet():
        wire = Wire(
            radius=loop.radius,
            wire_diameter=loop.wire_diameter,
            conductivity=loop.conductivity,
            terms=antenna.terms,
            psi_min=antenna.psi_min,
        )
    layout = Layout((wire,), ((0, 0.0),), None, loop.eps_r, loop.mu_r)
    return Solver(layout, (Port(wire.name, 0.0, antenna.lt, antenna.ct, antenna.rt),))
