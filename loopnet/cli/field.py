"""`loopnet field`."""

from __future__ import annotations

from typing import Any

import click

from loopnet.base import units
from loopnet.base.errors import InputError
from loopnet.base.notices import warn
from loopnet.cli import options

EXAMPLES = """\b
Examples:
  loopnet field --diameter 1m --wire-diameter 22mm --conductor copper --freq 14.2MHz \\
      --power 100W --at 0,0,2 --at 2,0,0
  loopnet field --radius 280mm --wire-diameter 14mm --freq 170MHz --map z=0 -o field.png
"""


def _point(text: str) -> tuple[float, ...]:
    parts = text.strip().removeprefix("(").removesuffix(")").split(",")
    if len(parts) != 3:
        raise InputError(f"{text!r:.40} is not a point; write X,Y,Z, as in 0,0,1.5m")
    point = tuple(units.parse(part, "m") for part in parts)
    suffixes = {units.suffix_of(part) for part, value in zip(parts, point, strict=True) if value}
    if "" in suffixes and suffixes - {"", "m"}:
        warn(f"in {text!r:.40} a bare number is in metres; give each coordinate its unit")
    return point


@click.command(
    cls=options.ModelCommand,
    epilog=EXAMPLES,
    short_help="Compute gain, pattern, and E and H nearby.",
)
@options.antenna_options
@click.option("--freq", type=options.quantity("f", "Hz"), required=True, help="One frequency.")
@click.option(
    "--power",
    type=options.quantity("watts", "W"),
    default="1W",
    show_default=True,
    help="What port 1 accepts. Other ports are open.",
)
@click.option(
    "--at",
    type=options.Parsed("x,y,z", _point),
    multiple=True,
    help="A point at which to give the RMS fields; may repeat.",
)
@click.option("--map", "plane", metavar="PLANE", help="Map them on a plane, such as z=0 or y=0.5m.")
@click.option(
    "--map-width", type=options.LENGTH, help="Its side.  [default: twice the size of the wires]"
)
@click.option("--map-points", type=options.WHOLE, help="Along a side, up to 501.  [default: 101]")
@options.output_options(
    ".csv (the map, or else the points, or else the pattern), .html, .json (the model), "
    ".png .svg .pdf"
)
def field(
    freq: float,
    power: float,
    at: tuple[tuple[float, ...], ...],
    plane: str | None,
    map_width: float | None,
    map_points: int | None,
    **shared: Any,
) -> None:
    """Compute the gain and the pattern, and in free space E and H at given places.

    In free space the loop lies in the xy plane about the origin, with angle 0 on the x axis. This
    is no safety assessment.
    """
    from loopnet.cli.perform import perform
    from loopnet.tasks.field import KINDS, Request, run

    request = Request(
        freq=freq, power=power, at=at, map=plane, map_width=map_width, map_points=map_points
    )
    perform(run, request, shared, KINDS)
