"""The options that describe a model, in the sections in which --help lists them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click

from loopnet.base import units
from loopnet.base.constants import DEFAULT_CAPACITOR_Q
from loopnet.cli.values import LENGTH, NUMBER, QUALITY, RESISTANCE, WHOLE, Parsed, quantity


class ModelOption(click.Option):
    """An option that --help lists under the heading `section`."""

    def __init__(self, *declarations: Any, section: str, **settings: Any) -> None:
        super().__init__(*declarations, **settings)
        self.section = section


class ModelCommand(click.Command):
    """A command whose help lists its own options first, and then the model's by section."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for option in self.get_params(ctx):
            if record := option.get_help_record(ctx):
                sections.setdefault(getattr(option, "section", "Options"), []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def _rectangle(text: str) -> tuple[float, float]:
    from loopnet.model.shorthand import parse_rectangle

    return parse_rectangle(text)


def _ground(text: str) -> object:
    from loopnet.model.parts import ground_named

    return ground_named(text)


_FARADS, _SWITCH = quantity("farads", "F"), None

# For each section, each option's declarations, its type and its help.
_SECTIONS: dict[str, list[tuple[str, Parsed | None, str]]] = {
    "The loop": [
        ("--model", Parsed("file", str), "A saved model (.json); other options override it."),
        ("--radius", LENGTH, "Of the wire's centre line, as in 280mm."),
        ("--diameter", LENGTH, "Twice the radius."),
        ("--perimeter --circumference perimeter", LENGTH, "Of one turn, in place of the radius."),
        ("--wire-diameter", LENGTH, "As in 14mm, 7/8in or 12AWG."),
        (
            "--conductor conductivity",
            Parsed("metal", units.conductivity),
            "pec, copper, aluminium, silver, brass, or S/m.  [default: pec]",
        ),
    ],
    "Its shape": [
        ("--sides", WHOLE, "Of a regular polygon, whose radius is to the middle of a side."),
        ("--rectangle", Parsed("wxh", _rectangle), "In place of the radius, as in 80x50mm."),
        ("--turns", WHOLE, "Of a helix, or of a spiral.  [default: 1]"),
        ("--pitch", LENGTH, "From turn to turn, centre to centre."),
        ("--spiral", _SWITCH, "Wind flat, inwards from the radius."),
    ],
    "Its tuning and coupling loop": [
        ("--capacitor", _FARADS, "A tuning capacitor, as in 47pF."),
        ("--tune", quantity("f", "Hz"), "Or the frequency at which the loop is to resonate."),
        ("--capacitors", WHOLE, "That many equal ones, evenly spaced.  [default: 1]"),
        ("--capacitor-r", RESISTANCE, "Each one's series resistance, joints included."),
        ("--capacitor-q", QUALITY, f"Or its Q at resonance.  [default: {DEFAULT_CAPACITOR_Q:g}]"),
        ("--coupling-diameter", LENGTH, "Of a coupling loop inside, which takes the port."),
        ("--coupling-wire-diameter", LENGTH, "Its wire.  [default: 1/75 of the main radius]"),
        ("--coupling-clearance", LENGTH, "Between the wires' surfaces.  [default: that diameter]"),
    ],
    "Its surroundings": [
        ("--ground", Parsed("kind", _ground), "perfect, poor, average, good, sea or EPS:SIGMA."),
        ("--height", LENGTH, "Of the loop's centre above the ground."),
        ("--flat", _SWITCH, "Lie flat above the ground, not upright."),
        ("--pair", LENGTH, "Add an equal loop as port 2, this far along the axis."),
        ("--offset", LENGTH, "And this far sideways."),
        ("--eps-r", NUMBER, "Relative permittivity of the medium.  [default: 1]"),
        ("--mu-r", NUMBER, "Relative permeability of the medium.  [default: 1]"),
    ],
    "Its gap and terminals": [
        ("--gap", LENGTH, "Length of the feed gap.  [default: a delta gap]"),
        ("--psi-min", quantity("angle", "rad"), "Or half its angle, as in 1deg."),
        ("--terms", WHOLE, "Highest mode.  [default: 20 a turn; all with a finite gap]"),
        ("--lt", quantity("henries", "H"), "Series L at the terminals, as in 8nH."),
        ("--ct", _FARADS, "Shunt C at the terminals, as in 0.9pF."),
        ("--rt", RESISTANCE, "Series R at the terminals."),
    ],
}


def declared(without: tuple[str, ...] = ()) -> list[Callable[[Any], Any]]:
    """A decorator for each option, but for the flags in `without`."""
    return [
        click.option(
            *names.split(),
            cls=ModelOption,
            section=section,
            help=text,
            **({"is_flag": True} if kind is _SWITCH else {"type": kind}),
        )
        for section, options in _SECTIONS.items()
        for names, kind, text in options
        if names.split()[0] not in without
    ]
