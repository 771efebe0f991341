"""The impedance over a band."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from loopnet.base.networks import reference
from loopnet.base.sweep import Sweep
from loopnet.base.units import engineering
from loopnet.model.describe import describe
from loopnet.model.loop import frequency_limits
from loopnet.report.text import Table, fact_lines, percent, table_lines
from loopnet.tasks.outcome import Outcome, Progress, silent
from loopnet.tasks.subject import Subject
from loopnet.tasks.sweep_files import POINTS, sweep_columns, sweep_makers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("s1p", "csv", "plot")
_ROWS = 21


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `loopnet impedance`."""

    freq: Sweep | None = None
    z0: float = 50.0
    brief: bool = False


def run(subject: Subject, request: Request, progress: Progress = silent) -> Outcome[Any]:
    freq, z0 = request.freq, request.z0
    with subject.notices() as notices:
        antenna, sweep, z0 = subject.model, subject.sweep(freq), reference(z0)
        f = sweep.values(POINTS)
        columns = sweep_columns(antenna, f)
        subject.check_against_fit(sweep.band)
        resonances = [
            {"frequency": at, "kind": kind, "resistance": float(antenna.impedance(at).real)}
            for at, kind in antenna.resonances(*sweep.band)
        ]

        def figure() -> Figure:
            from loopnet.report.plots.antenna import impedance

            # One frequency is no curve, so draw the octave on each side that can be computed.
            around = (sweep.start / 2, min(2 * sweep.stop, frequency_limits(antenna.loop)[1]))
            return impedance(
                antenna,
                around if sweep.is_single else sweep.band,
                z0,
                logarithmic=sweep.logarithmic,
            )

        def row(i: int) -> list[str]:
            hertz, *ohms, efficiency, q = (float(column[i]) for column in columns.values())
            return [
                engineering(hertz, "Hz", 6),
                *(engineering(r, "ohm") for r in ohms),
                percent(efficiency),
                f"{q:.4g}",
            ]

        def resonance(found: dict[str, Any]) -> list[str]:
            return [
                engineering(found["frequency"], "Hz", 6),
                found["kind"],
                engineering(found["resistance"], "ohm"),
            ]

        def lines() -> Iterator[str]:
            yield from fact_lines(describe(antenna))
            yield ""
            brief = f.size > 2 * _ROWS and (sweep.points is None or request.brief)
            shown = range(0, f.size, (f.size - 1) // (_ROWS - 1) if brief else 1)
            headings = ["Frequency", "R", "X", "R radiation", "R loss", "Efficiency", "Unloaded Q"]
            yield from table_lines(Table(headings, map(row, shown)))
            if brief:
                yield f"({len(shown)} of {f.size} points; files and --json hold them all)"
            if resonances:
                yield ""
                yield from table_lines(
                    Table(["Resonance", "Kind", "R"], map(resonance, resonances))
                )
            elif not sweep.is_single:
                yield "\nNo resonance in this band."

    return Outcome(
        subject=subject,
        result=columns,
        warnings=notices,
        words=["impedance", *subject.words(), *([f"--freq={sweep.text()}"] if freq else [])],
        lines=lines,
        figure=figure,
        data=lambda: columns | {"resonances": resonances},
        makers=sweep_makers(antenna, f, z0, lambda: columns),
    )
