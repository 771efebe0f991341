"""`loopnet receive`, and the options of a plane wave."""

from __future__ import annotations

from typing import Any

import click

from loopnet.base.sweep import Sweep
from loopnet.cli import options

EXAMPLES = """\b
Examples:
  loopnet receive --diameter 60cm --wire-diameter 10mm --freq 9kHz:30MHz -o factor.csv
  loopnet receive --diameter 60cm --wire-diameter 10mm --freq 30MHz --phi 0deg --load open
  loopnet receive --diameter 1m --wire-diameter 22mm --conductor copper --tune 14.2MHz \\
      --coupling-diameter 20cm --ground average --height 2m \\
      --theta 60deg --phi 0deg --polarization theta -o garden.html
"""
_ANGLE = options.quantity("angle", "rad")


def wave_options(function: options.Command) -> options.Command:
    """`theta`, `phi` and `polarization`, each None unless it is given."""
    function = click.option(
        "--polarization",
        type=click.Choice(["phi", "theta"], case_sensitive=False),
        help="The direction of the wave's E; over a ground, phi is horizontal.  [default: phi]",
    )(function)
    function = click.option(
        "--phi", type=_ANGLE, help="The same, from x towards y.  [default: 90deg]"
    )(function)
    return click.option(
        "--theta",
        type=_ANGLE,
        help="Where the wave comes from, counted from the z axis.  [default: 90deg]",
    )(function)


@click.command(
    cls=options.ModelCommand,
    epilog=EXAMPLES,
    short_help="Compute effective height and antenna factors.",
)
@options.antenna_options
@click.option("--freq", type=options.FREQUENCIES, help=options.SWEEP_HELP)
@wave_options
@click.option(
    "--load",
    metavar="OHMS",
    default="50",
    show_default=True,
    help="The resistance on port 1, or 'open'. Other ports are open.",
)
@options.output_options(".csv, .html, .json (the model), .png .svg .pdf")
def receive(
    freq: Sweep | None,
    theta: float | None,
    phi: float | None,
    polarization: str | None,
    load: str,
    **shared: Any,
) -> None:
    """Compute the effective height and the antenna factors, for a plane wave and a load.

    In free space the loop lies in the xy plane, with angle 0 on the x axis, and the default wave
    has H along its axis. Over a ground it stands in the xz plane, unless it is flat, and the
    reflected wave is included: give a theta below 90deg.
    """
    from loopnet.cli.perform import perform
    from loopnet.tasks.receive import KINDS, Request, run

    request = Request(
        freq=freq,
        theta=theta,
        phi=phi,
        polarization=polarization,
        load=load,
        brief=bool(shared["output"]),
    )
    perform(run, request, shared, KINDS)
