"""What matches a loop to a source, at one frequency or across a band."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from loopnet.base.arrays import Array
from loopnet.base.constants import DEFAULT_CAPACITOR_Q, DEFAULT_INDUCTOR_Q
from loopnet.base.errors import InputError
from loopnet.base.flags import flag
from loopnet.base.notices import quiet, warn
from loopnet.base.sweep import Sweep
from loopnet.base.units import engineering, exact
from loopnet.io.model_file import model_text
from loopnet.matching import Solution, match
from loopnet.matching.netlist import source_words
from loopnet.matching.summary import ratio_text
from loopnet.matching.tuning import Matches, Tuning, central, retuned, tuning_of
from loopnet.model.assembly import Model, as_antenna, solver_of
from loopnet.model.describe import option_words
from loopnet.model.overrides import model_of
from loopnet.report import match as report
from loopnet.tasks.match_files import sweep_makers, table_file
from loopnet.tasks.netlist_files import netlist_files
from loopnet.tasks.outcome import Maker, Outcome, Progress, kind_of, silent
from loopnet.tasks.subject import Subject

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("spice", "scs", "asy", "s1p", "s2p", "csv", "plot", "html")

_ROWS, _MOST_ROWS = 11, 201
_BETWEEN = 61  # frequencies at which a band's extremes are sought
_BETWEEN_FOR_ASSEMBLIES = 31  # each of them takes a solve
_ANY_CAPACITOR = 1e-9  # F, where one is wanted only for its place
_OF_FEED = ("coupling_wire_diameter", "coupling_clearance")
_OF_CAPACITORS = ("capacitors", "capacitor_r")


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `loopnet match`.

    The coupling loop's wire and clearance, and the number and resistance of the capacitors,
    describe what a coupling loop or a capacitor is found for. `table` names the one of the
    `outputs` that holds the tuning table.
    """

    freq: Sweep
    via: str = "l-section"
    z0: complex = 50.0
    power: float = 1.0
    capacitor_q: float | None = None
    inductor_q: float = DEFAULT_INDUCTOR_Q
    series: str | None = None
    trimmed: bool = False
    solution: int = 1
    every: bool = False
    coupling_wire_diameter: float | None = None
    coupling_clearance: float | None = None
    capacitors: int | None = None
    capacitor_r: float | None = None
    name: str = "loop"
    dialect: str = "spice"
    outputs: Sequence[str] = ()
    table: str | None = None


def divided(options: Mapping[str, Any]) -> tuple[Request, dict[str, Any]]:
    """All of the command's options, as the request and as those that are left for the model.

    What the match is to find does not belong to the model.
    """
    rest = dict(options)
    own = {each.name for each in fields(Request)} - {*_OF_FEED, *_OF_CAPACITORS}
    if (via := rest.get("via", "l-section")) != "l-section":
        own |= {*_OF_CAPACITORS, *(_OF_FEED if via == "coupling-loop" else ())}
        rest |= {"capacitor": None, "tune": None}
    request = Request(**{key: rest.pop(key) for key in own if key in rest})
    has_capacitor = any(rest.get(key) is not None for key in ("capacitor", "tune"))
    if has_capacitor and rest.get("capacitor_r") is None:
        rest["capacitor_q"] = request.capacitor_q
    if via == "coupling-loop" and rest.pop("coupling_diameter", None) is not None:
        warn("the `coupling_diameter` given is replaced; to keep it, use `via=capacitor`")
    return request, rest


def run(subject: Subject, request: Request, progress: Progress = silent) -> Outcome[Matches]:
    """Match the subject at the centre of the band, and tune the chosen solution across it."""
    with subject.notices() as notices:
        _check(request)
        netlists = netlist_files(request.name, request.dialect, request.outputs, KINDS)
        solver_of(subject.model).check(request.freq.band)
        progress("Matching")
        if request.via == "l-section":
            found = _sections(subject.model, request)
        else:
            found = _tuned(subject, request, progress)
        subject.check_against_fit(request.freq.band)
    chosen = found.chosen

    def figure() -> Figure:
        from loopnet.report.plots.match import figure

        return figure(found)

    def data() -> dict[str, Any]:
        return {
            "solutions": [
                report.as_json(
                    each, found.tuning if each is chosen else _tuning(each, request.freq)
                )
                for each in found.solutions
            ],
            **{
                key: getattr(chosen, key)
                for key in ("frequency", "power", "capacitor_q", "inductor_q")
            },
        }

    makers: dict[str, Maker] = netlists.makers(chosen.to_spice) | sweep_makers(chosen)
    sweep = makers["csv"]
    makers["csv"] = lambda name: table_file(found) if name == request.table else sweep(name)
    if request.via != "l-section":
        makers["json"] = lambda _: model_text(chosen.antenna)
    return Outcome(
        subject=subject,
        result=found,
        warnings=notices,
        words=list(dict.fromkeys(["match", *subject.words(), *_words(request)])),
        data=data,
        lines=partial(report.lines, found, every=request.every),
        makers=makers,
        figure=figure,
        page=partial(report.page, found),
    )


def _check(request: Request) -> None:
    if (rows := request.freq.points or 0) > _MOST_ROWS:
        raise InputError(f"a tuning table of {rows} rows is too long; use at most {_MOST_ROWS}")
    if request.trimmed and not request.series:
        raise InputError("`trimmed` sets the trimmer among standard values; give `series` too")
    if request.table is not None and not request.table.lower().endswith(".csv"):
        raise InputError(f"`table` writes a CSV, not {request.table}; give it the extension .csv")
    if request.table is not None and request.outputs.count(request.table) > 1:
        raise InputError(f"{request.table} is named for two files; give each its own name")
    if request.via == "l-section":
        return
    if request.capacitor_r is not None and request.capacitor_q is not None:
        raise InputError("`capacitor_r` and `capacitor_q` say the same; give only one")
    if any(kind_of(name, KINDS) == "s2p" for name in request.outputs):
        raise InputError("this match has no network to write as .s2p; the whole of it is a .s1p")


def _matched(model: Model, f: Array | float, request: Request, **more: Any) -> list[Solution]:
    keys = ("via", "capacitor_q", "inductor_q", "power", "series", *_OF_FEED)
    return match(model, f, request.z0, **{key: getattr(request, key) for key in keys} | more)


def _numbered(solutions: list[Solution], number: int) -> Solution:
    if not 1 <= number <= len(solutions):
        choice = f"choose from 1 to {len(solutions)}" if len(solutions) > 1 else "there is only one"
        raise InputError(f"there is no solution {number}; {choice}")
    return solutions[number - 1]


def _centre(freq: Sweep) -> float:
    if freq.listed:
        return central(freq.values(_ROWS))
    return freq.start if freq.is_single else math.sqrt(freq.start * freq.stop)


def _samples(model: Model, freq: Sweep) -> Array:
    """The table's rows, and in a band enough frequencies between them to find its extremes."""
    if freq.listed:
        return freq.values(_ROWS)
    between = _BETWEEN if as_antenna(model) else _BETWEEN_FOR_ASSEMBLIES
    return np.union1d(freq.values(_ROWS), np.linspace(*freq.band, between))


def _tuning(solution: Solution, freq: Sweep) -> Tuning | None:
    if freq.is_single:
        return None
    tuned = retuned(solution, _samples(solution.antenna, freq))
    return tuning_of(solution, freq.values(_ROWS), tuned)


def _sections(model: Model, request: Request) -> Matches:
    solutions = _matched(model, _centre(request.freq), request)
    if request.trimmed:
        solutions = [each.trimmed for each in solutions]
    chosen = _numbered(solutions, request.solution)
    tuning = _tuning(chosen, request.freq)
    name, other = f"solution {chosen.number}", "see the other solutions (`solution`)"
    if chosen.notes and not solutions[0].notes:
        warn(f"{name} cannot be built: {chosen.notes[0]}; {other}")
    elif tuning and tuning.notes and not chosen.notes:
        warn(f"{name} cannot be built for the whole band: {tuning.notes[0]}; narrow it, or {other}")
    if chosen.trimmed.vswr > 2:
        warn(f"even with its trimmer, {name} has a VSWR of {ratio_text(chosen.trimmed)}; {other}")
    elif chosen.vswr > 2:
        warn(
            f"{chosen.series} values alone give a VSWR of {ratio_text(chosen)}; "
            "use the trimmer, which `trimmed` sets in the files too"
        )
    if tuning and not tuning.complete:
        warn(f"{name} cannot be tuned over the whole band; narrow it, or {other}")
    return Matches(solutions, chosen, tuning)


def _tuned(subject: Subject, request: Request, progress: Progress) -> Matches:
    def trying(diameter: float) -> None:
        progress(f"Trying a coupling loop of {engineering(diameter, 'm')}")

    model, freq, q = subject.model, request.freq, request.capacitor_q
    gap = subject.options.get("gap") if request.via == "coupling-loop" else None
    if request.capacitors is not None or request.capacitor_r is not None:
        places = {"capacitor": _ANY_CAPACITOR, "capacitors": request.capacitors}
        with quiet():
            model = model_of(places | {"capacitor_r": request.capacitor_r or 0.0}, model)
        if request.capacitor_r is None:
            q = q or DEFAULT_CAPACITOR_Q
    f = np.union1d(freq.values(_ROWS), _centre(freq))
    if not freq.listed:
        f = np.union1d(f, np.linspace(*freq.band, _BETWEEN_FOR_ASSEMBLIES))
    solutions = _matched(model, f, request, capacitor_q=q, coupling_gap=gap, progress=trying)
    found = {each.frequency: each for each in solutions}
    nearest = found[min(found, key=lambda point: abs(math.log(point / _centre(freq))))]
    chosen = _numbered([nearest], request.solution)
    if freq.is_single:
        return Matches([chosen], chosen)
    tuned = {point: found.get(point) for point in f.tolist()}
    return Matches([chosen], chosen, tuning_of(chosen, freq.values(_ROWS), tuned))


def _words(request: Request) -> list[str]:
    """The request as options, but for those that change no result."""
    words = [f"--freq={request.freq.text()}", *source_words(complex(request.z0), request.power)]
    shared = {key: getattr(request, key) for key in ("capacitor_q", *_OF_FEED, *_OF_CAPACITORS)}
    words += option_words({key: value for key, value in shared.items() if value is not None})
    if request.inductor_q != DEFAULT_INDUCTOR_Q:
        words.append(f"--inductor-q={exact(request.inductor_q, '')}")
    for key in ("via", "series", "solution"):
        if (value := getattr(request, key)) != getattr(Request, key):
            words.append(f"{flag(key)}={value}")
    return [*words, "--trimmed"] if request.trimmed else words
