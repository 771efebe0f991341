"""`loopnet fit`."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

import click

from loopnet.cli import options

EXAMPLES = """\b
Examples:
  loopnet fit loop.s1p --radius 280mm --wire-diameter 14mm \\
      -o loop.json -o report.html
  loopnet fit loop.s1p --radius 280mm --wire-diameter 14mm --free lt,ct,delay
  loopnet fit --radius 280mm --wire-diameter 14mm --psi-min 1deg --free ct
"""


@click.command(epilog=EXAMPLES, short_help="Fit the terminal zone to a VNA sweep or to a gap.")
@click.argument("measurement", required=False)
@options.antenna_options
@click.option(
    "--free",
    metavar="NAMES",
    help="What to fit, of lt, ct, rt, radius, wire-diameter, conductivity and delay.",
)
@click.option(
    "--freq",
    type=options.FREQUENCIES,
    help="START:STOP, the band to fit; a fit to a gap also takes :POINTS[:log]. "
    " [default: the whole sweep]",
)
@click.option(
    "--delay",
    type=options.quantity("time", "s"),
    help="One-way delay of a feed line to take off, as in 5ns.",
)
@click.option(
    "--line-loss",
    type=options.quantity("db", "dB"),
    help="That line's one-way loss at 100 MHz, as in 0.3dB.",
)
@click.option(
    "--passive", is_flag=True, help="Keep the terminal zone realisable with positive parts."
)
@click.option("--robust", is_flag=True, help="Leave out spikes, such as broadcast pickup.")
@click.option("--port", type=options.WHOLE, help="Which port of a two-port file.  [default: 1]")
@click.option(
    "--columns",
    metavar="NAMES",
    help="A table's columns, of f; re, im, db, mag (S11); r, x, z (ohms); deg, rad; and - to skip.",
)
@click.option("--unit", metavar="UNIT", help="A table's frequency unit: Hz, kHz, MHz or GHz.")
@click.option("--z0", type=options.RESISTANCE, help="A table's reference impedance.  [default: 50]")
@options.output_options(
    ".json (the model), .html (the report), .png .svg .pdf, .s1p (the fitted antenna), "
    ".csv (data and model)"
)
def fit(measurement: str | None, **given: Any) -> None:
    """Fit the terminal zone to a VNA sweep, or without MEASUREMENT to the theory of a finite gap.

    MEASUREMENT is Touchstone, or a CSV or text table. No starting values are needed.
    """
    from loopnet.cli.perform import perform
    from loopnet.tasks.fit import KINDS, Request, run

    given["measurements"] = files = [] if measurement is None else [measurement]
    request = Request(**{each.name: given.pop(each.name) for each in fields(Request)})
    perform(run, request, given, KINDS, inputs=files)
