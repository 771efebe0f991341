"""`loopnet impedance`."""

from __future__ import annotations

from typing import Any

import click

from loopnet.base.sweep import Sweep
from loopnet.cli import options

EXAMPLES = """\b
Examples:
  loopnet impedance --radius 280mm --wire-diameter 14mm -o z.png
  loopnet impedance --diameter 1m --wire-diameter 2mm --conductor copper \\
      --gap 10mm --freq 3MHz:30MHz:10
"""


@click.command(epilog=EXAMPLES, short_help="Compute impedance, resonances, efficiency and Q.")
@options.antenna_options
@click.option("--freq", type=options.FREQUENCIES, help=options.SWEEP_HELP)
@options.z0_option
@options.output_options(".s1p, .csv, .json (the model), .png .svg .pdf")
def impedance(freq: Sweep | None, z0: float, **shared: Any) -> None:
    """Compute the impedance over a band, with its resonances, efficiency and unloaded Q."""
    from loopnet.cli.perform import perform
    from loopnet.tasks.impedance import KINDS, Request, run

    perform(run, Request(freq=freq, z0=z0, brief=bool(shared["output"])), shared, KINDS)
