"""Fit a model to measurements, or to the theory of a finite gap."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from loopnet.base.errors import InputError
from loopnet.base.flags import flag
from loopnet.base.networks import reflection
from loopnet.base.sweep import Sweep
from loopnet.base.units import exact
from loopnet.fitting import fit
from loopnet.fitting.result import FitResult, comparison_of
from loopnet.io import sweeps
from loopnet.io.measurement import read_measurement
from loopnet.io.model_file import model_text
from loopnet.report import fit as report
from loopnet.tasks.outcome import Outcome, Progress, silent
from loopnet.tasks.subject import Subject

if TYPE_CHECKING:
    import skrf
    from matplotlib.figure import Figure

KINDS = ("html", "plot", "s1p", "csv")
_GAP_POINTS = 1001  # of a logarithmic sweep that names no number


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `loopnet fit`. A measurement is a path, or a Network that has been read."""

    measurements: Sequence[str | skrf.Network] = ()
    free: str | None = None
    freq: Sweep | None = None
    delay: float | None = None
    line_loss: float | None = None
    passive: bool = False
    robust: bool = False
    port: int | None = None
    columns: str | None = None
    unit: str | None = None
    z0: float | None = None

    @property
    def reading(self) -> dict[str, Any]:
        """The given options that say how to read a file."""
        options = {"port": self.port, "columns": self.columns, "unit": self.unit, "z0": self.z0}
        return {name: value for name, value in options.items() if value is not None}


def run(subject: Subject, request: Request, progress: Progress = silent) -> Outcome[FitResult]:
    with subject.notices() as notices:
        if request.reading and not request.measurements:
            option = next(iter(request.reading))
            raise InputError(f"`{option}` is for reading a measurement; name the file")
        networks = [
            read_measurement(each, **request.reading) if isinstance(each, str) else each
            for each in request.measurements
        ]
        f: Any = None
        if request.freq and networks:
            f = request.freq.band
        elif request.freq:
            f = request.freq.values(_GAP_POINTS if request.freq.logarithmic else 2)
        result = fit(
            subject.model,
            networks[0] if networks else None,
            request.free or "lt,ct",
            f=f,
            delay=request.delay or 0.0,
            line_loss=request.line_loss or 0.0,
            passive=request.passive,
            robust=request.robust,
        )

    def figure() -> Figure:
        from loopnet.report.plots.fit import figure

        return figure(result)

    return Outcome(
        subject=subject,
        result=result,
        warnings=notices,
        words=_words(subject, request),
        data=lambda: report.data(result),
        lines=lambda: report.lines(result),
        makers={
            "json": lambda _: model_text(result),
            "s1p": lambda _: _touchstone(result),
            "csv": lambda _: _csv(result),
        },
        figure=figure,
        page=lambda footer: report.page(result, footer),
    )


def _words(subject: Subject, request: Request) -> list[str]:
    names = [each if isinstance(each, str) else each.name or "" for each in request.measurements]
    files = [os.path.join(".", name) if name.startswith("-") else name for name in names]
    words = ["fit", *files, *subject.words()]
    given = request.reading | {
        "free": request.free,
        "freq": request.freq.text() if request.freq else None,
        "delay": exact(request.delay, "s") if request.delay else None,
        "line_loss": request.line_loss,
    }
    words += [f"{flag(name)}={value}" for name, value in given.items() if value]
    return words + [flag(name) for name in ("passive", "robust") if getattr(request, name)]


def _touchstone(result: FitResult) -> Iterator[str]:
    seen = comparison_of(result)
    s = reflection(result.antenna.impedance(seen.f), seen.z0)
    return sweeps.touchstone("the fitted model", result.antenna, seen.f, s, seen.z0)


def _csv(result: FitResult) -> Iterator[str]:
    seen = comparison_of(result)
    return sweeps.csv(
        {
            "frequency_hz": seen.f,
            "data_s11_real": seen.data.real,
            "data_s11_imag": seen.data.imag,
            "model_s11_real": seen.model.real,
            "model_s11_imag": seen.model.imag,
            "error": seen.errors,
            "used": seen.used.astype(int),
        }
    )
