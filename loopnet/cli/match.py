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
  loopnet match --diameter 0.9m --wire-diameter 22mm --conductor copper \\
      --freq 7MHz:21MHz --power 100W
  loopnet match --diameter 25mm --wire-diameter 1mm --conductor copper \\
      --freq 128MHz --series E24 --solution 2 -o match.lib
"""
_KINDS = (
    ".lib .sub .cir .sp .scs .asy (network and antenna), .s2p (the network), .s1p and .csv (the "
    "matched antenna), .html (the report), .png .svg .pdf, .json (the model)"
)


@click.command(epilog=EXAMPLES, short_help="Design a matching network, with real losses.")
@options.antenna_options_without("--capacitor-q")
@click.option(
    "--freq",
    type=options.FREQUENCIES,
    required=True,
    help="F; or START:STOP[:POINTS] for a tuning table, designed at its geometric centre.",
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
    default=f"{DEFAULT_CAPACITOR_Q:g}",
    show_default=True,
    help="Q of the capacitors; inf is lossless.",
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
    "--solution",
    type=options.WHOLE,
    default="1",
    show_default=True,
    help="Which solution the files and the tuning table are for.",
)
@options.netlist_options
@options.output_options(_KINDS)
def match(**given: Any) -> None:
    """Find the networks that match the loop to a source: which parts, and what they must bear."""
    from dataclasses import fields

    from loopnet.cli.perform import perform
    from loopnet.tasks.match import KINDS, Request, run

    own = {each.name: given.pop(each.name) for each in fields(Request) if each.name in given}
    perform(run, Request(**own, outputs=given["output"]), given, KINDS)
