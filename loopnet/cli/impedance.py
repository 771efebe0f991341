"""`loopnet impedance`."""

from typing import Any

import click

from loopnet.base.sweep import Sweep
from loopnet.cli import options

EXAMPLES = """\b
Examples:
  loopnet impedance --radius 280mm --wire-diameter 14mm -o z.png
  loopnet impedance --diameter 1m --wire-diameter 22mm --conductor copper \\
      --tune 14.2MHz --coupling-diameter 200mm --power 100W -o report.html
  loopnet impedance --diameter 50mm --wire-diameter 0.5mm --conductor copper \\
      --turns 4 --pitch 2mm --pair 30mm --freq 13.56MHz -o link.s2p
"""


@click.command(
    cls=options.ModelCommand,
    epilog=EXAMPLES,
    short_help="Compute impedance, resonances, efficiency and Q.",
)
@options.antenna_options
@click.option("--freq", type=options.FREQUENCIES, help=options.SWEEP_HELP)
@click.option(
    "--power",
    type=options.quantity("watts", "W"),
    default="1W",
    show_default=True,
    help="Accepted by port 1, for the capacitors' voltage and current.",
)
@options.z0_option
@options.output_options(
    ".s1p to .s8p (by the number of ports), .csv, .json (the model), .html, .png .svg .pdf"
)
def impedance(freq: Sweep | None, power: float, z0: float, **shared: Any) -> None:
    """Compute the impedance over a band, its resonances, and where the power goes."""
    from loopnet.cli.perform import perform
    from loopnet.tasks.impedance import KINDS, Request, run

    request = Request(freq=freq, z0=z0, power=power, brief=bool(shared["output"]))
    perform(run, request, shared, KINDS)
