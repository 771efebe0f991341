"""The modes of a circle."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from loopnet.base.constants import DEFAULT_TERMS
from loopnet.base.sweep import Sweep
from loopnet.base.units import engineering
from loopnet.model.describe import describe
from loopnet.model.loop import check_loop
from loopnet.report.text import Table, fact_lines, table_lines
from loopnet.tasks.outcome import Outcome, Progress, silent
from loopnet.tasks.subject import Subject

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("csv", "plot")


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `loopnet modes`."""

    freq: Sweep | None = None


def run(subject: Subject, request: Request, progress: Progress = silent) -> Outcome[Any]:
    freq = request.freq
    with subject.notices() as notices:
        antenna, loop = subject.model, subject.model.loop
        sweep = subject.sweep(freq)
        check_loop(loop, sweep.band)
        n = np.arange(1 + (DEFAULT_TERMS if antenna.terms is None else antenna.terms))
        columns = {"n": n, "inductance": loop.inductance(n), "capacitance": loop.capacitance(n)}
        complexes = {}
        if sweep.is_single:
            methods = {
                "series": loop.series,
                "factor": loop.factor,
                "impedance": loop.mode_impedance,
            }
            complexes = {name: method(n, sweep.start) for name, method in methods.items()}
        for name, values in complexes.items():
            columns |= {f"{name}_real": values.real, f"{name}_imag": values.imag}
        needed = {"n_min": loop.min_terms(sweep.stop), "n_b": loop.recommended_terms(sweep.stop)}

        def csv(_: str) -> Iterator[str]:
            from loopnet.io.sweeps import csv

            return csv(columns)

        def figure() -> Figure:
            from loopnet.report.plots.antenna import modes

            return modes(
                antenna, n, (sweep.stop / 1000, sweep.stop) if sweep.is_single else sweep.band
            )

        def row(i: int) -> list[str]:
            capacitance = engineering(columns["capacitance"][i], "F", 7) if i else "-"
            extra = [f"{values[i]:.4g}" for values in complexes.values()]
            return [str(i), engineering(columns["inductance"][i], "H", 7), capacitance, *extra]

        def lines() -> Iterator[str]:
            top = f"{engineering(sweep.stop, 'Hz')} (ka = {loop.ka(sweep.stop):.3g})"
            terms = f"n_MIN = {needed['n_min']}, N_B = {needed['n_b']} up to {top}"
            yield from fact_lines([*describe(antenna), ("Modes needed", terms)])
            yield ""
            headings = ["n", "L_n", "C_n", "S_n", "A_n", "z_n (ohm)"][: 3 + len(complexes)]
            yield from table_lines(Table(headings, map(row, n.tolist())))

    return Outcome(
        subject=subject,
        result=columns,
        warnings=notices,
        words=["modes", *subject.words(), *([f"--freq={sweep.text()}"] if freq else [])],
        lines=lines,
        figure=figure,
        data=lambda: columns | needed,
        makers={"csv": csv},
    )
