"""The networks that match a loop to a source."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from loopnet.base.constants import DEFAULT_CAPACITOR_Q, DEFAULT_INDUCTOR_Q
from loopnet.base.errors import InputError
from loopnet.base.networks import reflection
from loopnet.base.notices import warn
from loopnet.base.sweep import Sweep
from loopnet.circuit.dialects import check_name, symbol
from loopnet.io import sweeps
from loopnet.io.files import Content
from loopnet.matching import Solution, match
from loopnet.matching.margins import vswr
from loopnet.matching.netlist import match_options
from loopnet.matching.tuning import Matches, Tuning, around, tune
from loopnet.model.antenna import check_antenna
from loopnet.report import match as report
from loopnet.tasks.outcome import Maker, Outcome, Progress, kind_of, silent
from loopnet.tasks.subject import Subject

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("spice", "scs", "asy", "s1p", "s2p", "csv", "plot", "html")
_ROWS, _MOST_ROWS = 11, 201


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `loopnet match`."""

    freq: Sweep
    z0: complex = 50.0
    power: float = 1.0
    capacitor_q: float = DEFAULT_CAPACITOR_Q
    inductor_q: float = DEFAULT_INDUCTOR_Q
    series: str | None = None
    solution: int = 1
    name: str = "loop"
    dialect: str = "spice"
    outputs: Sequence[str] = ()


def run(subject: Subject, request: Request, progress: Progress = silent) -> Outcome[Matches]:
    """Match the subject at the centre of the band, and tune the chosen solution across it."""
    freq, number = request.freq, request.solution
    with subject.notices() as notices:
        if (freq.points or 0) > _MOST_ROWS:
            raise InputError(
                f"a tuning table of {freq.points} rows is too long; use at most {_MOST_ROWS}"
            )
        libraries = [each for each in request.outputs if kind_of(each, KINDS) == "spice"]
        check_name(request.name)
        if request.dialect == "spectre" and libraries:
            raise InputError(
                f"{libraries[0]} would be taken for SPICE; name a Spectre netlist .scs"
            )
        library = os.path.basename(libraries[0]) if libraries else f"{request.name}.lib"
        if (
            libraries
            and request.dialect != "ltspice"
            and any(kind_of(each, KINDS) == "asy" for each in request.outputs)
        ):
            warn(
                "LTspice adds 1 mohm to each inductor of a portable netlist; use `dialect=ltspice`"
            )
        check_antenna(subject.model, freq.band)
        centre = freq.start if freq.is_single else math.sqrt(freq.start * freq.stop)
        solutions = match(
            subject.model,
            centre,
            request.z0,
            capacitor_q=request.capacitor_q,
            inductor_q=request.inductor_q,
            power=request.power,
            series=request.series,
        )
        if not 1 <= number <= len(solutions):
            raise InputError(f"there is no solution {number}; choose from 1 to {len(solutions)}")
        chosen = solutions[number - 1]
        subject.check_against_fit(freq.band)

        def tuning_of(solution: Solution) -> Tuning | None:
            return None if freq.is_single else tune(solution, freq.values(_ROWS))

        found = Matches(solutions, chosen, tuning_of(chosen))
        _warn(found)

    def figure() -> Figure:
        from loopnet.report.plots.match import response

        return response(chosen, around(chosen), found.tuning)

    def data() -> dict[str, Any]:
        return {
            "solutions": [
                report.as_json(each, found.tuning if each is chosen else tuning_of(each))
                for each in solutions
            ],
            "frequency": centre,
            "power": request.power,
            "capacitor_q": request.capacitor_q,
            "inductor_q": request.inductor_q,
        }

    makers: dict[str, Maker] = {
        "spice": lambda _: chosen.to_spice(request.name, request.dialect),
        "scs": lambda _: chosen.to_spice(request.name, "spectre"),
        "asy": lambda _: symbol(request.name, library),
    }
    return Outcome(
        subject=subject,
        result=found,
        warnings=notices,
        words=["match", *match_options(chosen), f"--freq={freq.text()}"],
        data=data,
        lines=lambda: report.lines(found),
        makers=makers | _sweep_makers(chosen),
        figure=figure,
        page=lambda footer: report.page(found, footer),
    )


def _warn(found: Matches) -> None:
    solutions, chosen, tuning = found
    number, other = chosen.number, "see the other solutions (`solution`)"
    if chosen.notes and not all(each.notes for each in solutions):
        warn(f"solution {number} cannot be built: {chosen.notes[0]}; {other}")
    if chosen.vswr > 2:
        warn(f"{chosen.series} values alone give a VSWR of {chosen.vswr:.3g}; use the trimmer")
    if tuning and not tuning.complete:
        warn(f"solution {number} cannot be tuned over the whole band; narrow it, or {other}")


def _sweep_makers(solution: Solution) -> dict[str, Maker]:
    f = around(solution)
    z0, antenna, what = solution.z0.real, solution.antenna, f"{solution.topology}, computed"

    def csv(_: str) -> Content:
        z = solution.impedance(f)
        ratio = vswr(reflection(z, solution.z0))
        return sweeps.csv(
            {"frequency_hz": f, "resistance_ohm": z.real, "reactance_ohm": z.imag, "vswr": ratio}
        )

    return {
        "s1p": lambda _: sweeps.touchstone(
            f"the antenna behind {what}", antenna, f, reflection(solution.impedance(f), z0), z0
        ),
        "s2p": lambda _: sweeps.touchstone(
            f"{what}; port 2 faces the antenna", antenna, f, solution.to_two_port(f).s, z0
        ),
        "csv": csv,
    }
