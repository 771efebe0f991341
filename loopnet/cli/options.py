"""The options that commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from loopnet.cli import model_options
from loopnet.cli.model_options import ModelCommand as ModelCommand
from loopnet.cli.values import ANGLES as ANGLES
from loopnet.cli.values import FREQUENCIES as FREQUENCIES
from loopnet.cli.values import LENGTH as LENGTH
from loopnet.cli.values import NUMBER as NUMBER
from loopnet.cli.values import QUALITY as QUALITY
from loopnet.cli.values import RESISTANCE as RESISTANCE
from loopnet.cli.values import WHOLE as WHOLE
from loopnet.cli.values import Parsed as Parsed
from loopnet.cli.values import quantity as quantity

Command = TypeVar("Command", bound=Callable[..., Any])

SWEEP_HELP = (
    "F, a list F1,F2, or START:STOP[:POINTS][:log].  "
    "[default: ka from 0.0025 to 2.5; around a tuned loop's resonance]"
)


def _stacked(options: list[Callable[[Command], Command]]) -> Callable[[Command], Command]:
    def decorate(function: Command) -> Command:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def antenna_options(function: Command) -> Command:
    """Add the options that describe a model."""
    return _stacked(model_options.declared())(function)


def antenna_options_without(*flags: str) -> Callable[[Command], Command]:
    """The same, for a command that gives these flags a meaning of its own."""
    return _stacked(model_options.declared(without=flags))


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
    help="Reference of Touchstone files, S21 and VSWR.",
)
