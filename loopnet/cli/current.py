"""`loopnet current`."""

from __future__ import annotations

import cmath
import math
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
  loopnet current --radius 280mm --wire-diameter 14mm --freq 426MHz -o i.png
  loopnet current --radius 280mm --wire-diameter 14mm --freq 170MHz \\
      --form converged --angle 1deg:20deg:20
"""
_FORMS = ["truncated", "corrected", "second-order", "converged"]


@click.command(epilog=EXAMPLES, short_help="Compute the current around the loop.")
@options.antenna_options
@click.option("--freq", type=options.quantity("f", "Hz"), required=True, help="One frequency.")
@click.option(
    "--angle",
    type=options.ANGLES,
    help="A, START:STOP or START:STOP:POINTS, from the feed.  [default: all round]",
)
@click.option(
    "--form",
    type=click.Choice(_FORMS),
    help="The plain sum to --terms; with one or two terms for the modes above; "
    "or the infinite sum.  "
    "[default: corrected; converged for a finite gap without --terms]",
)
@options.output_options(".csv, .json (the model), .png .svg .pdf")
def current(freq: float, angle: Sweep | None, form: str | None, **shared: Any) -> None:
    """Compute the current around the loop for 1 V at the terminals."""
    from loopnet.cli.run import running
    from loopnet.model.antenna import default_form
    from loopnet.model.describe import describe

    with running(shared, "csv plot") as run:
        antenna = run.antenna
        form = form or default_form(antenna)
        edge = antenna.psi_min or math.radians(1)
        psi = (angle or Sweep(edge, 2 * math.pi - edge)).values(359)
        values = antenna.current(psi, freq, form)
        run.check_against_fit((freq, freq))

        def csv(_: str) -> Iterator[str]:
            from loopnet.io.sweeps import csv

            return csv({"angle_rad": psi, "real_a": values.real, "imag_a": values.imag})

        def figure() -> Figure:
            from loopnet.report.plots.antenna import current

            return current(antenna, freq, psi, values)

        def row(i: int) -> list[str]:
            where, value = f"{math.degrees(psi[i]):.4g} deg", complex(values[i])
            if cmath.isnan(value):
                return [where, "diverges", "", "", ""]
            amperes = [engineering(part, "A") for part in (abs(value), value.real, value.imag)]
            return [where, amperes[0], f"{math.degrees(cmath.phase(value)):.1f} deg", *amperes[1:]]

        def lines() -> Iterator[str]:
            drive = f"1 V at {engineering(freq, 'Hz', 6)}, {form} form"
            yield from fact_lines([*describe(antenna), ("Current for", drive)])
            yield ""
            brief = psi.size > 42 and (angle is None or angle.points is None or run.outputs)
            step = round(psi.size / 24)
            shown = (
                sorted({0, *range(step - 1, psi.size, step), psi.size - 1})
                if brief
                else range(psi.size)
            )
            yield from table_lines(
                Table(["Angle", "|i|", "Phase", "Real", "Imaginary"], map(row, shown))
            )
            if brief:
                yield f"({len(shown)} of {psi.size} points; files and --json hold them all)"
            if angle is None and form != "truncated":
                yield "At 0 deg, where the source is, the sum diverges."

        run.write({"csv": csv}, figure)
        run.show(
            lambda: {"angle": psi, "real": values.real, "imag": values.imag, "form": form}, lines
        )
