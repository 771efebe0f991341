"""Netlists in each simulator's dialect, and the LTspice symbol."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from loopnet.base.errors import InputError
from loopnet.base.templating import template
from loopnet.circuit.netlist import Netlist

_TEMPLATES = {"spice": "spice.lib.j2", "ltspice": "ltspice.lib.j2", "spectre": "spectre.scs.j2"}
_RESERVED = {"gnd", "subckt", "ends", "model", "params", "resistor", "inductor", "capacitor"}


def check_name(name: str) -> str:
    """Return `name` if every simulator takes it as the name of a subcircuit."""
    if not isinstance(name, str) or not re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,47}", name):
        raise InputError(
            f"the name {name!r:.60} is not a plain identifier; "
            "use a letter and then up to 47 letters, digits or underscores"
        )
    if name.lower() in _RESERVED:
        raise InputError(f"the name {name!r} is a simulator's own word; choose another")
    return name


def write(netlist: Netlist, header: Sequence[str] = (), dialect: str = "spice") -> str:
    """A library of `netlist` and the subcircuits it uses, under the paragraphs of `header`."""
    if dialect not in _TEMPLATES:
        raise InputError(f"the dialect {dialect!r:.40} is unknown; use {', '.join(_TEMPLATES)}")
    subcircuits = {each.name: each for each in _innermost_first(netlist)}
    return template(_TEMPLATES[dialect]).render(
        header=header, subcircuits=subcircuits.values(), digits=_all_digits
    )


def _innermost_first(netlist: Netlist) -> Iterator[Netlist]:
    for instance in netlist.instances:
        yield from _innermost_first(instance.netlist)
    yield netlist


def _all_digits(value: float) -> str:
    return np.format_float_scientific(value, unique=True, trim="0")


def symbol(name: str, library: str) -> str:
    """An LTspice symbol for the subcircuit `name` in the file `library`."""
    if not re.fullmatch(r"[\w.+-]+", library, re.ASCII):
        raise InputError(
            f"a symbol cannot name the file {library!r}; use letters, digits and . _ + - only"
        )
    return template("symbol.asy.j2").render(name=check_name(name), library=library)
