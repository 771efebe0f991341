"""`loopnet impedance`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from loopnet.base.units import engineering
from loopnet.cli import options
from loopnet.cli.options import Sweep
from loopnet.report.text import Table, fact_lines, percent, table_lines

if TYPE_CHECKING:
    from matplotlib.figure import Figure

EXAMPLES = """\b
Examples:
  loopnet impedance --radius 280mm --wire-diameter 14mm -o z.png
  loopnet impedance --diameter 1m --wire-diameter 2mm --conductor copper \\
      --gap 10mm --freq 3MHz:30MHz:10
"""
_ROWS = 21


@click.command(epilog=EXAMPLES, short_help="Compute impedance, resonances, efficiency and Q.")
@options.antenna_options
@click.option("--freq", type=options.FREQUENCIES, help=options.SWEEP_HELP)
@options.z0_option
@options.output_options(".s1p, .csv, .json (the model), .png .svg .pdf")
def impedance(freq: Sweep | None, z0: float, **shared: Any) -> None:
    """Compute the impedance over a band, with its resonances, efficiency and unloaded Q."""
    from loopnet.base.networks import reference
    from loopnet.cli.run import running
    from loopnet.cli.sweep_files import POINTS, sweep_columns, sweep_makers
    from loopnet.model.describe import describe
    from loopnet.model.loop import frequency_limits

    with running(shared, "s1p csv plot") as run:
        antenna, sweep, z0 = run.antenna, run.sweep(freq), reference(z0)
        f = sweep.values(POINTS)
        columns = sweep_columns(antenna, f)
        run.check_against_fit(sweep.band)
        resonances = [
            {"frequency": at, "kind": kind, "resistance": float(antenna.impedance(at).real)}
            for at, kind in antenna.resonances(*sweep.band)
        ]

        def figure() -> Figure:
            from loopnet.report.plots.antenna import impedance

            # One frequency is no curve, so draw the octave on each side that can be computed.
            around = (sweep.start / 2, min(2 * sweep.stop, frequency_limits(antenna.loop)[1]))
            return impedance(
                antenna,
                around if sweep.is_single else sweep.band,
                z0,
                logarithmic=sweep.logarithmic,
            )

        def row(i: int) -> list[str]:
            hertz, *ohms, efficiency, q = (float(column[i]) for column in columns.values())
            return [
                engineering(hertz, "Hz", 6),
                *(engineering(r, "ohm") for r in ohms),
                percent(efficiency),
                f"{q:.4g}",
            ]

        def resonance(found: dict[str, Any]) -> list[str]:
            return [
                engineering(found["frequency"], "Hz", 6),
                found["kind"],
                engineering(found["resistance"], "ohm"),
            ]

        def lines() -> Iterator[str]:
            yield from fact_lines(describe(antenna))
            yield ""
            brief = f.size > 2 * _ROWS and (sweep.points is None or run.outputs)
            shown = range(0, f.size, (f.size - 1) // (_ROWS - 1) if brief else 1)
            headings = ["Frequency", "R", "X", "R radiation", "R loss", "Efficiency", "Unloaded Q"]
            yield from table_lines(Table(headings, map(row, shown)))
            if brief:
                yield f"({len(shown)} of {f.size} points; files and --json hold them all)"
            if resonances:
                yield ""
                yield from table_lines(
                    Table(["Resonance", "Kind", "R"], map(resonance, resonances))
                )
            elif not sweep.is_single:
                yield "\nNo resonance in this band."

        run.write(sweep_makers(antenna, f, z0, lambda: columns), figure)
        run.show(lambda: columns | {"resonances": resonances}, lines)
