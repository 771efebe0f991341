"""`loopnet current`."""

from __future__ import annotations

from typing import Any

import click

from loopnet.base.sweep import Sweep
from loopnet.cli import options

EXAMPLES = """\b
Examples:
  loopnet current --radius 280mm --wire-diameter 14mm --freq 426MHz -o i.png
  loopnet current --radius 280mm --wire-diameter 14mm --freq 170MHz \\
      --form converged --angle 1deg:20deg:20
  loopnet current --diameter 1m --wire-diameter 22mm --tune 14.2MHz \\
      --coupling-diameter 200mm --wire main
"""
_FORMS = ["truncated", "corrected", "second-order", "converged"]


@click.command(
    cls=options.ModelCommand, epilog=EXAMPLES, short_help="Compute the current around the loop."
)
@options.antenna_options
@click.option(
    "--freq",
    type=options.quantity("f", "Hz"),
    help="One frequency.  [default: a tuned loop's resonance]",
)
@click.option(
    "--angle",
    type=options.ANGLES,
    help="A, a list, or START:STOP[:POINTS]; 360deg is the whole wire.  [default: all round]",
)
@click.option(
    "--form",
    type=click.Choice(_FORMS),
    help="The plain sum to --terms; with one or two terms for the modes above; "
    "or the infinite sum.  "
    "[default: corrected; converged for a finite gap without --terms]",
)
@click.option("--wire", metavar="NAME", help="Which wire of an assembly.  [default: each]")
@options.output_options(".csv, .json (the model), .png .svg .pdf")
def current(
    freq: float | None, angle: Sweep | None, form: str | None, wire: str | None, **shared: Any
) -> None:
    """Compute the current along each wire, for 1 V at port 1."""
    from loopnet.cli.perform import perform
    from loopnet.tasks.current import KINDS, Request, run

    request = Request(freq=freq, angle=angle, form=form, wire=wire, brief=bool(shared["output"]))
    perform(run, request, shared, KINDS)
