"""`loopnet modes`."""

from __future__ import annotations

from typing import Any

import click

from loopnet.base.sweep import Sweep
from loopnet.cli import options

EXAMPLES = """\b
Examples:
  loopnet modes --radius 280mm --wire-diameter 14mm
  loopnet modes --radius 280mm --wire-diameter 14mm --freq 170MHz --terms 5
"""


@click.command(
    cls=options.ModelCommand,
    epilog=EXAMPLES,
    short_help="List each mode's inductance, capacitance and impedance.",
)
@options.antenna_options
@click.option(
    "--freq",
    type=options.FREQUENCIES,
    help="F adds S_n, A_n and z_n; F or START:STOP sets the band for n_MIN and N_B.",
)
@click.option("--wire", metavar="NAME", help="Which circle of an assembly.  [default: the first]")
@options.output_options(".csv, .json (the model), .png .svg .pdf")
def modes(freq: Sweep | None, wire: str | None, **shared: Any) -> None:
    """List each mode's inductance L_n and capacitance C_n, and how many modes the band needs."""
    from loopnet.cli.perform import perform
    from loopnet.tasks.modes import KINDS, Request, run

    perform(run, Request(freq=freq, wire=wire), shared, KINDS)
