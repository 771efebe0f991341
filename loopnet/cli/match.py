"""`loopnet match`."""

from __future__ import annotations

from typing import Any

import click

from loopnet.base import units
from loopnet.base.constants import DEFAULT_CAPACITOR_Q, DEFAULT_INDUCTOR_Q
from loopnet.cli import options

EXAMPLES = """\b
Examples:
  loopnet match --diameter 0.9m --wire-diameter 22mm --conductor copper \\
      --freq 7.1MHz --power 100W -o match.html
  loopnet match --diameter 1m --wire-diameter 22mm --conductor copper \\
      --via coupling-loop --freq 7MHz:21MHz --power 100W --table tuning.csv
  loopnet match --diameter 25mm --wire-diameter 1mm --conductor copper \\
      --freq 128MHz --series E24 --trimmed --solution 2 -o match.lib
"""
_KINDS = (
    ".lib .sub .cir .sp .scs .asy (network and antenna), .s2p (the network), .s1p and .csv (the "
    "matched antenna), .html (the report), .png .svg .pdf, .json (the model, with the coupling "
    "loop and capacitor that were found)"
)


@click.command(
    cls=options.ModelCommand,
    epilog=EXAMPLES,
    short_help="Design a matching network or a coupling loop, with real losses.",
)
@options.antenna_options_without("--capacitor-q")
@click.option(
    "--freq",
    type=options.FREQUENCIES,
    required=True,
    help="F; or for a tuning table, a list F1,F2 or a band START:STOP[:POINTS].",
)
@click.option(
    "--via",
    type=click.Choice(["l-section", "coupling-loop", "capacitor"], case_sensitive=False),
    default="l-section",
    show_default=True,
    help="What to find: a network of two parts; the coupling loop's diameter and the tuning "
    "capacitor; or the capacitor alone, for the feed as it is.",
)
@click.option(
    "--z0",
    type=options.Parsed("ohms", units.impedance),
    default="50",
    show_default=True,
    help="The source impedance, as in 50 or 25-10j.",
)
@click.option(
    "--power",
    type=options.quantity("watts", "W"),
    default="1W",
    show_default=True,
    help="The source's available power.",
)
@click.option(
    "--capacitor-q",
    type=options.QUALITY,
    help="Q of the network's capacitors, and of the tuning capacitor unless it has a "
    f"--capacitor-r; inf is lossless.  [default: {DEFAULT_CAPACITOR_Q:g}]",
)
@click.option(
    "--inductor-q",
    type=options.QUALITY,
    default=f"{DEFAULT_INDUCTOR_Q:g}",
    show_default=True,
    help="Q of the inductors.",
)
@click.option(
    "--series", metavar="[E12|E24|E96]", help="Use the best combination of standard values."
)
@click.option(
    "--trimmed", is_flag=True, help="With --series, set the trimmer in the files and in --json too."
)
@click.option(
    "--solution",
    type=options.WHOLE,
    default="1",
    show_default=True,
    help="Which solution of the ranking to show, tune and write.",
)
@click.option("--all", "every", is_flag=True, help="Print every solution in full.")
@click.option("--table", metavar="FILE", help="Write the tuning table as a .csv file.")
@options.netlist_options
@options.output_options(_KINDS)
def match(**given: Any) -> None:
    """Find what matches the loop to a source: which parts, and what they must bear."""
    from loopnet.cli.perform import perform
    from loopnet.tasks.match import KINDS, divided, run

    if given["table"] is not None:
        given["output"] += (given["table"],)
    request, shared = divided(given | {"outputs": given["output"]})
    perform(run, request, shared, KINDS)
