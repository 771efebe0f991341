"""The modes of a circle."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from loopnet.base.constants import DEFAULT_TERMS
from loopnet.base.errors import InputError
from loopnet.base.notices import quiet, warn
from loopnet.base.sweep import Sweep
from loopnet.model.antenna import Antenna
from loopnet.model.assembly import Model, solver_of
from loopnet.model.keys import did_you_mean
from loopnet.model.loop import band_of, check_loop
from loopnet.model.wire import is_circle
from loopnet.report import modes as report
from loopnet.report.modes import Modes
from loopnet.tasks.outcome import Outcome, Progress, silent
from loopnet.tasks.subject import Subject

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("csv", "plot")


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `loopnet modes`."""

    freq: Sweep | None = None
    wire: str | None = None


def run(subject: Subject, request: Request, progress: Progress = silent) -> Outcome[Modes]:
    with subject.notices() as notices:
        antenna = _circle(subject.model, request.wire)
        sweep = request.freq or Sweep(*band_of(antenna.loop, None, None))
        found = _modes(antenna, sweep)

    def csv(_: str) -> Iterator[str]:
        from loopnet.io.sweeps import csv

        return csv(report.csv_columns(found))

    def figure() -> Figure:
        from loopnet.report.plots.antenna import modes

        band = (sweep.stop / 1000, sweep.stop) if sweep.is_single else sweep.band
        return modes(antenna, found.n, band)

    typed = {"freq": request.freq and request.freq.text(), "wire": request.wire}
    return Outcome(
        subject=subject,
        result=found,
        warnings=notices,
        words=["modes", *subject.words(), *(f"--{k}={v}" for k, v in typed.items() if v)],
        data=lambda: report.data(found),
        lines=lambda: report.lines(found),
        makers={"csv": csv},
        figure=figure,
    )


def _circle(model: Model, name: str | None) -> Antenna:
    """The wire of this name, or else the first, as a bare loop."""
    solver = solver_of(model)
    wires = {wire.name: wire for wire in solver.layout.wires}
    if name is not None and name not in wires:
        raise InputError(f"the wire {name!r:.40} is unknown; {did_you_mean(name, list(wires))}")
    if solver.antenna:
        return solver.antenna
    wire = solver.layout.wires[0] if name is None else wires[name]
    if not is_circle(wire):
        raise InputError(
            f"only a circle of one turn has modes that stand apart, and wire {wire.name!r} is not "
            "one; 'loopnet impedance' gives its inductance and self-resonance"
        )
    choice = "; choose another with `wire`" if name is None and len(wires) > 1 else ""
    warn(
        f"these are the modes of wire {wire.name!r} alone in free space, "
        f"without the rest of the model{choice}"
    )
    with quiet():
        return Antenna(solver.layout.loop(wire), wire.terms, wire.psi_min)


def _modes(antenna: Antenna, sweep: Sweep) -> Modes:
    loop = antenna.loop
    check_loop(loop, sweep.band)
    n = np.arange(1 + (DEFAULT_TERMS if antenna.terms is None else antenna.terms))
    at_frequency = {}
    if sweep.is_single:
        methods = {"series": loop.series, "factor": loop.factor, "impedance": loop.mode_impedance}
        at_frequency = {name: method(n, sweep.start) for name, method in methods.items()}
    return Modes(
        antenna=antenna,
        n=n,
        inductance=loop.inductance(n),
        capacitance=loop.capacitance(n),
        at_frequency=at_frequency,
        f_max=sweep.stop,
        n_min=loop.min_terms(sweep.stop),
        n_b=loop.recommended_terms(sweep.stop),
    )
