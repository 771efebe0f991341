"""How the text of an option is read."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import click

from loopnet.base import sweep, units
from loopnet.base.errors import InputError


class Parsed(click.ParamType):  # type: ignore[type-arg]  # not generic in click 8.2
    """An option read by one of loopnet's parsers."""

    def __init__(self, name: str, parser: Callable[[str], Any]) -> None:
        self.name, self.parser = name, parser

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self.parser(str(value))
        except InputError as error:
            raise InputError(f"{param.opts[0] if param else 'option'}: {error}") from None


def quantity(name: str, unit: str) -> Parsed:
    return Parsed(name, partial(units.parse, unit=unit))


def _quality(text: str) -> float:
    return math.inf if text.lower() in ("inf", "infinity") else units.parse(text, "")


LENGTH = quantity("length", "m")
NUMBER = quantity("number", "")
RESISTANCE = quantity("ohms", "ohm")
WHOLE, QUALITY = Parsed("n", units.whole), Parsed("q", _quality)
FREQUENCIES = Parsed("sweep", partial(sweep.parse, unit="Hz"))
ANGLES = Parsed("sweep", partial(sweep.parse, unit="rad"))
