"""`loopnet modes`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from loopnet.base.units import engineering
from loopnet.cli import options
from loopnet.cli.options import Sweep
from loopnet.report.text import Table, fact_lines, table_lines

if TYPE_CHECKING:
    from matplotlib.figure import Figure

EXAMPLES = """\b
Examples:
  loopnet modes --radius 280mm --wire-diameter 14mm
  loopnet modes --radius 280mm --wire-diameter 14mm --freq 170MHz --terms 5
"""


@click.command(
    epilog=EXAMPLES, short_help="List each mode's inductance, capacitance and impedance."
)
@options.antenna_options
@click.option(
    "--freq",
    type=options.FREQUENCIES,
    help="F adds S_n, A_n and z_n; F or START:STOP sets the band for n_MIN and N_B.",
)
@options.output_options(".csv, .json (the model), .png .svg .pdf")
def modes(freq: Sweep | None, **shared: Any) -> None:
    """List each mode's inductance L_n and capacitance C_n, and how many modes the band needs."""
    import numpy as np

    from loopnet.base.constants import DEFAULT_TERMS
    from loopnet.cli.run import running
    from loopnet.model.describe import describe
    from loopnet.model.loop import check_loop

    with running(shared, "csv plot") as run:
        antenna, loop = run.antenna, run.antenna.loop
        sweep = run.sweep(freq)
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

        run.write({"csv": csv}, figure)
        run.show(lambda: columns | needed, lines)
