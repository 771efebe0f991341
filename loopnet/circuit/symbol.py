"""The LTspice symbol of a subcircuit."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from loopnet.base.errors import InputError
from loopnet.base.templating import template
from loopnet.circuit.names import check_name

# In LTspice's units; wires snap to multiples of 16.
_HALF_WIDTH = 80
_PIN_PITCH = 32
_ROW_PITCH = 80
_FIRST_PIN = 32


class _Pin(NamedTuple):
    name: str
    x: int
    y: int
    side: str


def symbol(name: str, library: str, pins: Sequence[str] = ("p", "n")) -> str:
    """A symbol for the subcircuit `name` in the file `library`.

    Two pins hang from a ring. More stand in pairs on a box, on its left and its right in turn.
    """
    check_name(name)
    check_library(library)
    if len(pins) == 2:
        return template("symbol.asy.j2").render(name=name, library=library, pins=pins)
    placed = [_placed(pin, order) for order, pin in enumerate(pins)]
    return template("box.asy.j2").render(
        name=name,
        library=library,
        pins=placed,
        half_width=_HALF_WIDTH,
        height=max(pin.y for pin in placed) + _FIRST_PIN,
    )


def check_library(library: str) -> None:
    if not re.fullmatch(r"[\w.+-]+", library, re.ASCII):
        raise InputError(
            f"a symbol cannot name the file {library!r}; use letters, digits and . _ + - only"
        )


def _placed(name: str, order: int) -> _Pin:
    pair, pole = divmod(order, 2)
    row, is_right = divmod(pair, 2)
    y = _FIRST_PIN + row * _ROW_PITCH + pole * _PIN_PITCH
    return _Pin(name, _HALF_WIDTH, y, "RIGHT") if is_right else _Pin(name, -_HALF_WIDTH, y, "LEFT")
