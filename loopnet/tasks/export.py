"""A passive circuit for the model, its check in ngspice, and its files."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from loopnet.base.errors import RequirementError
from loopnet.base.networks import reference
from loopnet.base.notices import warn
from loopnet.base.sweep import Sweep
from loopnet.base.units import engineering, exact
from loopnet.circuit import ngspice
from loopnet.model.assembly import Model, as_antenna
from loopnet.model.survey import readings_of
from loopnet.report import export as report
from loopnet.synthesis import synthesize
from loopnet.synthesis.design import model_at_pins
from loopnet.synthesis.header import export_words, naming_words
from loopnet.synthesis.result import Circuit, design_of
from loopnet.synthesis.verification import Verification, verify
from loopnet.tasks.netlist_files import netlist_files
from loopnet.tasks.outcome import Outcome, Progress, kind_of, silent
from loopnet.tasks.subject import Subject
from loopnet.tasks.sweep_files import TOUCHSTONE, theory_makers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("spice", "scs", "asy", *TOUCHSTONE, "csv", "plot", "html")
_Z0 = 50.0


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `loopnet export`. `outputs` are the names of the files to come."""

    freq: Sweep | None = None
    tolerance: float | None = None
    allow_negative: bool = False
    expose: bool = False
    receive: bool = False
    theta: float | None = None
    phi: float | None = None
    polarization: str | None = None
    verify: bool = False
    name: str = "loop"
    dialect: str = "spice"
    z0: float = _Z0
    outputs: tuple[str, ...] = ()


def run(subject: Subject, request: Request, progress: Progress = silent) -> Outcome[Circuit]:
    with subject.notices() as notices:
        sweep, z0 = subject.sweep(request.freq), reference(request.z0)
        files = netlist_files(request.name, request.dialect, request.outputs, KINDS)
        at_pins = model_at_pins(subject.model, expose=request.expose)
        makers = theory_makers(readings_of(at_pins, sweep, z0), request.outputs)
        circuit = _synthesize(subject.model, sweep, request, progress)
        subject.check_against_fit(sweep.band)
        if sweep.is_single:
            warn(
                f"the circuit is made for {engineering(sweep.start, 'Hz', 9)} alone and holds "
                "nowhere else, nor in a transient; for a band, give `freq=START:STOP`"
            )
        verification = failure = None
        if request.verify and ngspice.program() is None:
            failure = f"the netlist is not verified: {ngspice.HOW_TO_GET}"
        elif request.verify:
            progress("Running ngspice")
            verification = _verify(circuit, request)

    def figure() -> Figure:
        from loopnet.report.plots.export import figure

        return figure(circuit)

    kinds = {kind_of(name, KINDS) for name in request.outputs}
    shown = report.Export(
        circuit=circuit,
        verification=verification,
        is_portable=request.dialect == "spice" and "scs" not in kinds,
    )
    return Outcome(
        subject=subject,
        result=circuit,
        warnings=notices,
        words=["export", *subject.words(), *_words(circuit, sweep, request)],
        data=lambda: report.data(shown),
        lines=lambda: report.lines(shown, has_outputs=bool(request.outputs)),
        makers=makers | files.makers(circuit.to_spice, circuit.pins),
        figure=figure,
        page=lambda footer: report.page(circuit, footer, verification, request.name),
        failure=failure,
    )


def _synthesize(model: Model, sweep: Sweep, request: Request, progress: Progress) -> Circuit:
    parts = "elements" if as_antenna(model) else "meshes"

    def report_size(size: int, error: float) -> None:
        state = f": {size} {parts}" if size else ""
        progress(f"Synthesising{state}" + (f", error {error:.1e}" if error < math.inf else ""))

    return synthesize(
        model,
        *sweep.band,
        request.tolerance,
        allow_negative=request.allow_negative,
        expose=request.expose,
        receive=request.receive,
        theta=request.theta,
        phi=request.phi,
        polarization=request.polarization,
        progress=report_size,
    )


def _verify(circuit: Circuit, request: Request) -> Verification:
    verification = verify(design_of(circuit), request.name)
    if verification.miss:
        if request.tolerance is not None:
            raise RequirementError(verification.miss)
        warn(verification.miss)
    return verification


def _words(circuit: Circuit, sweep: Sweep, request: Request) -> list[str]:
    words = export_words(design_of(circuit), sweep) + naming_words(request.name, request.dialect)
    if request.z0 != _Z0:
        words.append(f"--z0={exact(request.z0, '')}")
    return [*words, "--verify"] if request.verify else words
