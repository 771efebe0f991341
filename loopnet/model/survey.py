"""A model over a band: one solve of the sweep, and what a builder reads from it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from loopnet.base import checks
from loopnet.base.arrays import Array, distinct
from loopnet.base.networks import reference, scattering
from loopnet.base.sweep import Sweep
from loopnet.model.antenna import check_efficiency
from loopnet.model.assembly import Model, as_assembly, solver_of
from loopnet.model.figures import Link, LoopFigures, link, loop_figures
from loopnet.model.response import POWERS, Response

POINTS = 1001

_STEPS_ACROSS = 5  # to a bandwidth, with fewer of which a sweep does not show a resonance
_DIP_REACH = 0.15  # of the frequency: tight coupling moves the best match this far at most
_DIP_POINTS, _DIP_ZOOMS = 41, 4


class Stress(NamedTuple):
    """What a capacitor bears at each frequency, in V and A."""

    name: str
    peak_voltage: Array
    rms_current: Array


class Resonance(NamedTuple):
    """A zero of X, or a tuned loop that resonates without making one."""

    frequency: float
    kind: str
    resistance: float


class Tuning(NamedTuple):
    """A tuned loop's own resonance and Q, and the best match next to it."""

    frequency: float
    unloaded_q: float
    vswr: float
    vswr_frequency: float


@dataclass(frozen=True, eq=False)
class Readings:
    """Port 1 accepting `power` in W at the frequencies `f`. Each figure is made on first use."""

    model: Model
    f: Array
    z0: float
    power: float
    f_max: float

    @cached_property
    def response(self) -> Response:
        response = solver_of(self.model).solve(self.f, slope=True, f_max=self.f_max)
        check_efficiency(response.share("radiation"), response.loss)
        return response

    @property
    def z(self) -> Array:
        """Of port 1, with the others open."""
        return self.response.z[:, 0, 0]

    @property
    def ports(self) -> int:
        return len(solver_of(self.model).ports)

    @cached_property
    def s(self) -> Array:
        return scattering(self.response.z, self.z0)

    @property
    def vswr(self) -> Array:
        """Of port 1, with the others open."""
        return vswr_of(self.z, self.z0)

    @cached_property
    def shares(self) -> dict[str, Array]:
        """The fraction of the power that goes to each of `POWERS`."""
        total = self.response.share("radiation") + self.response.loss
        return {name: self.response.share(name) / total for name in POWERS}

    @cached_property
    def capacitors(self) -> list[Stress]:
        """NaN where the resistance is negative, so that no power is accepted."""
        resistance = self.z.real
        drive = np.sqrt(self.power / np.where(resistance > 0, resistance, np.nan))
        found = []
        for gap, load in enumerate(solver_of(self.model).loads, self.ports):
            if load.c is not None:
                current = abs(self.response.current[:, gap, 0]) * drive
                voltage = math.sqrt(2) * current / (2 * np.pi * self.f * load.c)
                found.append(Stress(load.name, voltage, current))
        return found

    @cached_property
    def loops(self) -> list[LoopFigures]:
        return loop_figures(self.model, self.f)

    @cached_property
    def link(self) -> Link | None:
        if self.ports != 2:
            return None
        return link(as_assembly(self.model), self.response.z, self.f_max)


@dataclass(frozen=True, eq=False)
class Survey:
    """The `readings` over a `sweep`, and the resonances in its band. Make one with `survey`."""

    sweep: Sweep
    readings: Readings
    resonances: list[Resonance]
    tunings: list[Tuning]

    @property
    def model(self) -> Model:
        return self.readings.model

    def at(self, f: Array) -> Readings:
        """The same readings at other frequencies, which must be ones that can be computed."""
        own = self.readings
        return Readings(own.model, f, z0=own.z0, power=own.power, f_max=max(own.f_max, f.max()))

    def steps_over(self, tuning: Tuning) -> bool:
        """Whether the sweep is too coarse to show this resonance."""
        return _steps_over(self.readings.f, tuning.frequency, tuning.unloaded_q)


def readings_of(model: Model, sweep: Sweep, z0: float = 50.0, power: float = 1.0) -> Readings:
    """Check a sweep, and solve nothing yet.

    A sweep with no count of its own has `POINTS`; for an assembly, it has more if those would
    step over a resonance.
    """
    z0, power = reference(z0), checks.number("power", power, 1e-30, 1e9, "W")
    solver = solver_of(model)
    f = solver.check(sweep.values(POINTS))
    is_free = sweep.points is None and not sweep.is_single and not solver.antenna
    if is_free and any(_steps_over(f, *each) for each in solver.ringing(*sweep.band)):
        f = solver.resolved(f)
    return Readings(model, f, z0=z0, power=power, f_max=sweep.stop)


def survey(model: Model, sweep: Sweep, z0: float = 50.0, power: float = 1.0) -> Survey:
    """Solve a sweep, and find its resonances however narrow they are."""
    readings, solver = readings_of(model, sweep, z0, power), solver_of(model)
    readings.response  # noqa: B018  # solved here, so that its notices are the caller's
    resonances = []
    if found := solver.resonances(*sweep.band):
        at = np.array([f for f, _ in found])
        ohms = solver.solve(at, f_max=sweep.stop).z[:, 0, 0].real.tolist()
        resonances = [Resonance(f, kind, r) for (f, kind), r in zip(found, ohms, strict=True)]
    return Survey(sweep, readings, resonances=resonances, tunings=_tunings(readings, sweep))


def _steps_over(f: Array, resonance: float, q: float) -> bool:
    above = np.searchsorted(f, resonance).clip(1, f.size - 1)
    return bool(f[above] - f[above - 1] > resonance / abs(q) / _STEPS_ACROSS)


def vswr_of(z: Array, z0: float) -> Array:
    """(1 + |Γ|)/(1 − |Γ|), in a form that keeps its digits as |Γ| nears 1."""
    resistance = np.where(z.real > 0, z.real, np.nan)
    return (abs(z + z0) + abs(z - z0)) ** 2 / (4 * z0 * resistance)


def _tunings(readings: Readings, sweep: Sweep) -> list[Tuning]:
    """The resonances of a model with capacitors, as port 1 sees them with the others open."""
    solver = solver_of(readings.model)
    if sweep.is_single or not readings.capacitors:
        return []
    found = solver.ringing_with((0,) if 0 in solver.shorted else (), *sweep.band)
    centres = np.array([each.frequency for each in found])
    edges = [sweep.start, *(centres[:-1] + centres[1:]) / 2, sweep.stop]
    return [
        Tuning(f, q, *_best_match(readings, f, q, (edges[i], edges[i + 1])))
        for i, (f, q) in enumerate(found)
    ]


def _best_match(
    readings: Readings, resonance: float, q: float, band: tuple[float, float]
) -> tuple[float, float]:
    """The least VSWR near a resonance and within `band`, and its frequency."""
    solver, width = solver_of(readings.model), 1 / (2 * abs(q))
    spread = np.sinh(np.linspace(-1, 1, _DIP_POINTS) * np.arcsinh(_DIP_REACH / width))
    f = (resonance * (1 + width * spread)).clip(*band)
    for _ in range(_DIP_ZOOMS):
        f = distinct(f)
        z = solver.solve(f, f_max=readings.f_max).z[:, 0, 0]
        best = int(np.nan_to_num(vswr_of(z, readings.z0), nan=np.inf).argmin())
        at, least = f[best], vswr_of(z, readings.z0)[best]
        f = np.linspace(f[max(best - 1, 0)], f[min(best + 1, f.size - 1)], _DIP_POINTS // 2)
    return float(least), float(at)
