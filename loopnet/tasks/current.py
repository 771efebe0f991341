"""The current along the wires."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from loopnet.base.constants import MAX_TABLE
from loopnet.base.errors import InputError
from loopnet.base.sweep import Sweep
from loopnet.base.units import exact
from loopnet.model.antenna import Antenna, default_form
from loopnet.model.assembly import Model, solver_of
from loopnet.report import current as report
from loopnet.report.current import Currents
from loopnet.tasks.outcome import Outcome, Progress, silent
from loopnet.tasks.subject import Subject

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("csv", "plot")


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `loopnet current`. If `brief`, the text shows only some rows."""

    freq: float | None = None
    angle: Sweep | None = None
    form: str | None = None
    wire: str | None = None
    brief: bool = False


def run(subject: Subject, request: Request, progress: Progress = silent) -> Outcome[Currents]:
    model = subject.model
    with subject.notices() as notices:
        f = _resonance(model) if request.freq is None else request.freq
        progress("Summing the modes")
        found = _currents(model, f, request)
        subject.check_against_fit((f, f))

    def lines() -> Iterator[str]:
        counted = request.angle is not None and request.angle.points is not None
        yield from report.lines(found, brief=request.brief or not counted)
        if isinstance(model, Antenna) and request.angle is None and found.form != "truncated":
            yield "At 0 deg, where the source is, the sum diverges."

    def csv(_: str) -> Iterator[str]:
        from loopnet.io.sweeps import csv

        return csv(report.csv_columns(found))

    def figure() -> Figure:
        from loopnet.report.plots.current import figure

        return figure(found)

    typed = {
        "freq": request.freq and exact(request.freq, "Hz"),
        "angle": request.angle and request.angle.text("rad"),
        "form": request.form,
        "wire": request.wire,
    }
    return Outcome(
        subject=subject,
        result=found,
        warnings=notices,
        words=["current", *subject.words(), *(f"--{k}={v}" for k, v in typed.items() if v)],
        data=lambda: report.data(found),
        lines=lines,
        makers={"csv": csv},
        figure=figure,
    )


def _resonance(model: Model) -> float:
    if not (tuned := solver_of(model).tuned):
        raise InputError("the loop is not tuned, so it has no frequency of its own; give `freq`")
    return tuned[0].frequency


def _currents(model: Model, f: float, request: Request) -> Currents:
    wires = solver_of(model).layout.wires
    if isinstance(model, Antenna):
        if request.wire not in (None, wires[0].name):
            raise InputError(f"the loop's only wire is {wires[0].name!r}; leave out `wire`")
        edge = model.psi_min or math.radians(1)
        psi = (request.angle or Sweep(edge, 2 * math.pi - edge)).values(359)
        form = request.form or default_form(model)
        values = {wires[0].name: model.current(psi, f, form)}
    else:
        names = [wire.name for wire in wires] if request.wire is None else [request.wire]
        psi = (request.angle or Sweep(0, 2 * math.pi, 361)).values(359)
        if psi.size * len(names) > MAX_TABLE:
            raise InputError(
                f"{len(names)} wires at {psi.size:,} angles are over {MAX_TABLE:,} values; "
                "choose a `wire`, or fewer angles"
            )
        first = next((wire for wire in wires if wire.name == names[0]), wires[0])
        is_converged = first.psi_min is not None and first.terms is None
        form = request.form or ("converged" if is_converged else "corrected")
        values = {name: model.current(psi, f, request.form, wire=name) for name in names}
    return Currents(model=model, frequency=f, form=form, angle=psi, wires=values)
