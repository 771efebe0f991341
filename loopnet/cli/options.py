"""The options that commands share, and how their text is read."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import click

from loopnet.base import sweep, units
from loopnet.base.errors import InputError
from loopnet.base.sweep import Sweep as Sweep

Command = TypeVar("Command", bound=Callable[..., Any])


class Parsed(click.ParamType):  # type: ignore[type-arg]  # not generic in click 8.2
    """An option read by one of loopnet's parsers."""

    def __init__(self, name: str, parser: Callable[[str], Any]) -> None:
        self.name, self.parser = name, parser

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self.parser(str(value))
        except InputError as error:
            raise InputError(f"{param.opts[-1] if param else 'option'}: {error}") from None


def quantity(name: str, unit: str) -> Parsed:
    return Parsed(name, partial(units.parse, unit=unit))


def _quality(text: str) -> float:
    return math.inf if text.lower() in ("inf", "infinity") else units.parse(text, "")


LENGTH, NUMBER, RESISTANCE = (
    quantity("length", "m"),
    quantity("number", ""),
    quantity("ohms", "ohm"),
)
WHOLE, QUALITY = Parsed("n", units.whole), Parsed("q", _quality)
FREQUENCIES = Parsed("sweep", partial(sweep.parse, unit="Hz"))
ANGLES = Parsed("sweep", partial(sweep.parse, unit="rad"))
SWEEP_HELP = (
    "F, a list F1,F2, or START:STOP[:POINTS][:log].  "
    "[default: ka from 0.0025 to 2.5; around a tuned loop's resonance]"
)

_ANTENNA = [
    click.option(
        "--model", metavar="FILE", help="A saved model (.json); other options override it."
    ),
    click.option("--radius", type=LENGTH, help="Of the wire's centre line, as in 280mm."),
    click.option("--diameter", type=LENGTH, help="Twice the radius; give one of the two."),
    click.option("--wire-diameter", type=LENGTH, help="As in 14mm or 0.5in."),
    click.option(
        "--conductor",
        "conductivity",
        type=Parsed("metal", units.conductivity),
        help="pec, copper, aluminium, silver, brass, or S/m.  [default: pec]",
    ),
    click.option("--eps-r", type=NUMBER, help="Relative permittivity of the medium.  [default: 1]"),
    click.option("--mu-r", type=NUMBER, help="Relative permeability of the medium.  [default: 1]"),
    click.option("--gap", type=LENGTH, help="Length of the feed gap.  [default: a delta gap]"),
    click.option("--psi-min", type=quantity("angle", "rad"), help="Or half its angle, as in 1deg."),
    click.option("--terms", type=WHOLE, help="Highest mode.  [default: 20; all with a finite gap]"),
    click.option(
        "--lt", type=quantity("henries", "H"), help="Series L at the terminals, as in 8nH."
    ),
    click.option(
        "--ct", type=quantity("farads", "F"), help="Shunt C at the terminals, as in 0.9pF."
    ),
    click.option("--rt", type=RESISTANCE, help="Series R at the terminals."),
]


def _stacked(options: list[Callable[[Command], Command]]) -> Callable[[Command], Command]:
    def decorate(function: Command) -> Command:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def antenna_options(function: Command) -> Command:
    return _stacked(_ANTENNA)(function)


def output_options(kinds: str) -> Callable[[Command], Command]:
    return _stacked(
        [
            click.option(
                "-o",
                "--output",
                multiple=True,
                metavar="FILE",
                help=f"Write a file; may repeat. The extension picks the format: {kinds}.",
            ),
            click.option(
                "--json", "as_json", is_flag=True, help="Print one JSON object, in SI units."
            ),
        ]
    )


def netlist_options(function: Command) -> Command:
    return _stacked(
        [
            click.option(
                "--name", default="loop", show_default=True, help="The subcircuit's name."
            ),
            click.option(
                "--dialect",
                default="spice",
                type=click.Choice(["spice", "ltspice", "spectre"], case_sensitive=False),
                help="Of the netlist. A .scs file is always Spectre.  [default: spice, "
                "which is portable]",
            ),
        ]
    )(function)


z0_option = click.option(
    "--z0",
    type=RESISTANCE,
    default="50",
    show_default=True,
    help="Reference of .s1p files and Smith charts.",
)
