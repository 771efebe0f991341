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
    from loopnet.cli.perform import perform
    from loopnet.tasks.current import KINDS, Request, run

    perform(
        run, Request(freq=freq, angle=angle, form=form, brief=bool(shared["output"])), shared, KINDS
    )
