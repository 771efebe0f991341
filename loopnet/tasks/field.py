"""The pattern, and E and H at given places."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from loopnet.base.units import exact
from loopnet.model.radiation import Field, field
from loopnet.report import field as report
from loopnet.tasks.outcome import Outcome, Progress, silent
from loopnet.tasks.subject import Subject

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("csv", "plot", "html")


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `loopnet field`."""

    freq: float
    power: float = 1.0
    at: Sequence[Sequence[float]] = ()
    map: str | None = None
    map_width: float | None = None
    map_points: int | None = None


def run(subject: Subject, request: Request, progress: Progress = silent) -> Outcome[Field]:
    with subject.notices() as notices:
        progress("Computing the field")
        found = field(
            subject.model,
            request.freq,
            power=request.power,
            at=request.at or None,
            map=request.map,
            map_width=request.map_width,
            map_points=request.map_points,
        )
        subject.check_against_fit((request.freq, request.freq))

    def csv(_: str) -> Iterator[str]:
        from loopnet.io.sweeps import csv

        return csv(report.csv_columns(found))

    def figure() -> Figure:
        from loopnet.report.plots.field import figure

        return figure(found)

    return Outcome(
        subject=subject,
        result=found,
        warnings=notices,
        words=["field", *subject.words(), *_words(request)],
        data=lambda: report.data(found),
        lines=lambda: report.lines(found),
        makers={"csv": csv},
        figure=figure,
        page=lambda footer: report.page(found, footer),
    )


def _words(request: Request) -> Iterator[str]:
    yield f"--freq={exact(request.freq, 'Hz')}"
    yield f"--power={exact(request.power, 'W')}"
    for point in request.at:
        yield f"--at={','.join(exact(each, 'm') for each in point)}"
    if request.map is not None:
        yield f"--map={request.map}"
    if request.map_width is not None:
        yield f"--map-width={exact(request.map_width, 'm')}"
    if request.map_points is not None:
        yield f"--map-points={request.map_points}"
