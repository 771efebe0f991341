"""The current around the loop."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from loopnet.base.sweep import Sweep
from loopnet.base.units import engineering, exact
from loopnet.model.antenna import default_form
from loopnet.model.describe import describe
from loopnet.report.text import Table, fact_lines, table_lines
from loopnet.tasks.outcome import Outcome, Progress, silent
from loopnet.tasks.subject import Subject

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("csv", "plot")


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `loopnet current`."""

    freq: float
    angle: Sweep | None = None
    form: str | None = None
    brief: bool = False


def run(subject: Subject, request: Request, progress: Progress = silent) -> Outcome[Any]:
    freq, angle, form = request.freq, request.angle, request.form
    with subject.notices() as notices:
        antenna = subject.model
        form = form or default_form(antenna)
        edge = antenna.psi_min or math.radians(1)
        psi = (angle or Sweep(edge, 2 * math.pi - edge)).values(359)
        values = antenna.current(psi, freq, form)
        subject.check_against_fit((freq, freq))

        def csv(_: str) -> Iterator[str]:
            from loopnet.io.sweeps import csv

            return csv({"angle_rad": psi, "real_a": values.real, "imag_a": values.imag})

        def figure() -> Figure:
            from loopnet.report.plots.antenna import current

            return current(antenna, freq, psi, values)

        def row(i: int) -> list[str]:
            where, value = f"{math.degrees(psi[i]):.4g} deg", complex(values[i])
            if cmath.isnan(value):
                return [where, "diverges", "", "", ""]
            amperes = [engineering(part, "A") for part in (abs(value), value.real, value.imag)]
            return [where, amperes[0], f"{math.degrees(cmath.phase(value)):.1f} deg", *amperes[1:]]

        def lines() -> Iterator[str]:
            drive = f"1 V at {engineering(freq, 'Hz', 6)}, {form} form"
            yield from fact_lines([*describe(antenna), ("Current for", drive)])
            yield ""
            brief = psi.size > 42 and (angle is None or angle.points is None or request.brief)
            step = round(psi.size / 24)
            shown = (
                sorted({0, *range(step - 1, psi.size, step), psi.size - 1})
                if brief
                else range(psi.size)
            )
            yield from table_lines(
                Table(["Angle", "|i|", "Phase", "Real", "Imaginary"], map(row, shown))
            )
            if brief:
                yield f"({len(shown)} of {psi.size} points; files and --json hold them all)"
            if angle is None and form != "truncated":
                yield "At 0 deg, where the source is, the sum diverges."

    return Outcome(
        subject=subject,
        result=values,
        warnings=notices,
        words=["current", *subject.words(), f"--freq={exact(freq, 'Hz')}"],
        lines=lines,
        figure=figure,
        data=lambda: {"angle": psi, "real": values.real, "imag": values.imag, "form": form},
        makers={"csv": csv},
    )
