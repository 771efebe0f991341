"""The effective height and the antenna factors over a band."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from loopnet.base.sweep import Sweep
from loopnet.base.units import exact
from loopnet.model.reception import Reception, receive
from loopnet.model.waves import wave_of, wave_words
from loopnet.report import receive as report
from loopnet.tasks.outcome import Outcome, Progress, silent
from loopnet.tasks.subject import Subject

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("csv", "plot", "html")

_POINTS = 1001
_WIDE = 30  # ratio of a band's ends, above which its points are spaced by ratio


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `loopnet receive`. With `brief`, a long table shows only some rows."""

    freq: Sweep | None = None
    theta: float | None = None
    phi: float | None = None
    polarization: str | None = None
    load: float | str = 50.0
    brief: bool = False


def run(subject: Subject, request: Request, progress: Progress = silent) -> Outcome[Reception]:
    with subject.notices() as notices:
        wave = wave_of(subject.model, request.theta, request.phi, request.polarization)
        sweep = subject.sweep(request.freq)
        if sweep.points is None and sweep.stop > _WIDE * sweep.start:
            sweep = sweep._replace(logarithmic=True)
        progress("Receiving")
        found = receive(
            subject.model,
            sweep.values(_POINTS),
            theta=wave.theta,
            phi=wave.phi,
            polarization=wave.polarization,
            load=request.load,
        )
        subject.check_against_fit(sweep.band)
        progress("Finding the band of a magnetic probe")
        _ = found.probe_band

    def csv(_: str) -> Iterator[str]:
        from loopnet.io.sweeps import csv

        return csv(report.csv_columns(found))

    def figure() -> Figure:
        from loopnet.report.plots.receive import figure

        return figure(found)

    words = ["receive", *subject.words(), f"--freq={sweep.text()}", *wave_words(wave)]
    words.append(f"--load={'open' if found.load == float('inf') else exact(found.load, 'ohm')}")
    return Outcome(
        subject=subject,
        result=found,
        warnings=notices,
        words=words,
        data=lambda: report.data(found),
        lines=lambda: report.lines(found, brief=request.brief or sweep.points is None),
        makers={"csv": csv},
        figure=figure,
        page=lambda footer: report.page(found, footer),
    )
