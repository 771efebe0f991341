"""`loopnet export`."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

import click

from loopnet.cli import options
from loopnet.cli.receive import wave_options

EXAMPLES = """\b
Examples:
  loopnet export --radius 280mm --wire-diameter 14mm -o loop.lib -o loop.asy \\
      --dialect ltspice
  loopnet export --diameter 1m --wire-diameter 2mm --conductor copper \\
      --freq 1MHz:30MHz --tolerance 1e-4 --verify -o loop.lib -o error.png
  loopnet export --diameter 1m --wire-diameter 22mm --conductor copper \\
      --tune 14.2MHz --coupling-diameter 120mm -o loop.lib -o report.html
  loopnet export --diameter 60cm --wire-diameter 10mm --freq 9kHz:30MHz \\
      --receive -o probe.lib
"""
_KINDS = (
    ".lib .sub .cir .sp (SPICE), .scs (Spectre), .asy (LTspice symbol), "
    ".s1p to .s8p and .csv (the theory), "
    ".json (the model), .png .svg .pdf (the error), .html (a report)"
)


@click.command(
    cls=options.ModelCommand,
    epilog=EXAMPLES,
    short_help="Write a passive SPICE subcircuit, Touchstone or CSV.",
)
@options.antenna_options
@click.option("--freq", type=options.FREQUENCIES, help=options.SWEEP_HELP)
@click.option(
    "--tolerance",
    type=options.NUMBER,
    help="Largest relative error in Z and R, 1e-7 to 0.5. If given and missed, "
    "nothing is written.  [default: aim for 1e-3]",
)
@click.option(
    "--allow-negative",
    is_flag=True,
    help="Write a negative terminal zone as it is, for AC analysis only.",
)
@click.option(
    "--expose",
    is_flag=True,
    help="Leave out each capacitor or other load, and give its gap a pair of pins.",
)
@click.option(
    "--receive",
    is_flag=True,
    help="Add two last pins, on which 1 V is a plane wave of 1 V/m.",
)
@wave_options
@click.option("--verify", is_flag=True, help="Run the netlist in ngspice and report its error.")
@options.netlist_options
@options.z0_option
@options.output_options(_KINDS)
def export(**given: Any) -> None:
    """Find a passive circuit with the loop's impedance, and write it."""
    from loopnet.cli.perform import perform
    from loopnet.tasks.export import KINDS, Request, run

    own = {each.name: given.pop(each.name) for each in fields(Request) if each.name in given}
    perform(run, Request(**own, outputs=tuple(given["output"])), given, KINDS)
