"""The impedance over a band."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from loopnet.base.sweep import Sweep
from loopnet.base.units import exact
from loopnet.model.survey import Survey, survey
from loopnet.report import impedance as report
from loopnet.tasks.outcome import Outcome, Progress, silent
from loopnet.tasks.subject import Subject
from loopnet.tasks.sweep_files import TOUCHSTONE, theory_makers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = (*TOUCHSTONE, "csv", "html", "plot")


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `loopnet impedance`. If `brief`, the text shows only some rows."""

    freq: Sweep | None = None
    z0: float = 50.0
    power: float = 1.0
    brief: bool = False


def run(subject: Subject, request: Request, progress: Progress = silent) -> Outcome[Survey]:
    with subject.notices() as notices:
        sweep = subject.sweep(request.freq)
        progress("Solving")
        found = survey(subject.model, sweep, request.z0, request.power)
        subject.check_against_fit(sweep.band)

    def figure() -> Figure:
        from loopnet.report.plots.impedance import figure

        return figure(found)

    return Outcome(
        subject=subject,
        result=found,
        warnings=notices,
        words=words(subject, request),
        data=lambda: report.data(found),
        lines=lambda: report.lines(found, brief=request.brief or sweep.points is None),
        makers=theory_makers(found.readings),
        figure=figure,
        page=lambda footer: report.page(found, footer),
    )


def words(subject: Subject, request: Request) -> list[str]:
    """The equivalent command, without "loopnet"."""
    words = ["impedance", *subject.words()]
    if request.freq:
        words.append(f"--freq={request.freq.text()}")
    if request.z0 != Request.z0:
        words.append(f"--z0={exact(request.z0, '')}")
    if request.power != Request.power:
        words.append(f"--power={exact(request.power, 'W')}")
    return words
