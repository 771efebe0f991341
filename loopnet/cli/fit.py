"""`loopnet fit`."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

import click

from loopnet.cli import options

EXAMPLES = """\b
Examples:
  loopnet fit loop.s1p --diameter 0.8m --wire-diameter 12mm --conductor copper \\
      --coupling-diameter 170mm -o loop.json -o report.html
  loopnet fit loop.s1p --radius 280mm --wire-diameter 14mm
  loopnet fit loop.s1p --radius 280mm --wire-diameter 14mm --free lt,ct,delay
  loopnet fit --radius 280mm --wire-diameter 14mm --psi-min 1deg --free ct
"""


@click.command(
    cls=options.ModelCommand,
    epilog=EXAMPLES,
    short_help="Fit a loop to VNA sweeps, or a terminal zone to a gap.",
)
@click.argument("measurements", nargs=-1, metavar="[FILE]...")
@options.antenna_options
@click.option(
    "--free",
    metavar="NAMES",
    help="What to fit, of capacitor, capacitor-r, coupling-clearance, coupling-diameter, lt, ct, "
    "rt, radius, wire-diameter, conductivity, delay and line-loss.  [default: lt,ct; for a tuned "
    "loop capacitor,capacitor-r,lt, and coupling-clearance with a coupling loop]",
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
@click.option("--cable-length", type=options.LENGTH, help="Or that line's length, as in 20m.")
@click.option("--velocity-factor", type=options.NUMBER, help="With its length, as in 0.66.")
@click.option(
    "--line-loss",
    type=options.quantity("db", "dB"),
    help="That line's one-way loss at 100 MHz, as in 0.3dB.",
)
@click.option(
    "--passive", is_flag=True, help="Keep the terminal zone realisable with positive parts."
)
@click.option("--robust", is_flag=True, help="Leave out spikes, such as broadcast pickup.")
@click.option(
    "--port", type=options.WHOLE, help="The measured port, of a file or a model.  [default: 1]"
)
@click.option("--trace", metavar="N|NAME", help="Which trace or run, of a file that has several.")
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
def fit(**given: Any) -> None:
    """Fit a loop to VNA sweeps, and say whether the result can be relied on.

    FILE is Touchstone or a table. No starting values are needed, and with a coupling loop no
    --capacitor. Several files share the cable and the geometry, and each has its own capacitor and
    loss. Without a file, a terminal zone is fitted to the theory of a finite gap.
    """
    from loopnet.cli.perform import perform
    from loopnet.tasks.fit import KINDS, Request, run, with_any_capacitor

    files = given["measurements"]
    request = Request(**{each.name: given.pop(each.name) for each in fields(Request)})
    perform(run, request, with_any_capacitor(given), KINDS, inputs=files)
