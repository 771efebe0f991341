"""Subcircuits in each simulator's dialect, and the LTspice symbol."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from loopnet.base.constants import DEFAULT_TOLERANCE
from loopnet.base.errors import InputError
from loopnet.base.templating import template
from loopnet.base.units import exact, span
from loopnet.circuit.elements import Branch
from loopnet.model.describe import antenna_options, describe

if TYPE_CHECKING:
    from loopnet.synthesis.result import Circuit

_TEMPLATES = {"spice": "spice.lib.j2", "ltspice": "spice.lib.j2", "spectre": "spectre.scs.j2"}
_RESERVED = {"gnd", "subckt", "ends", "model", "params", "resistor", "inductor", "capacitor"}


class Instance(NamedTuple):
    name: str
    nodes: Sequence[str]
    subcircuit: str


class Subcircuit(NamedTuple):
    name: str
    pins: Sequence[str]
    branches: Sequence[Branch] = ()
    instances: Sequence[Instance] = ()
    note: str = ""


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


def render(header: list[str], subcircuits: list[Subcircuit], dialect: str) -> str:
    """A library of `subcircuits` under the comment paragraphs of `header`."""
    if dialect not in _TEMPLATES:
        raise InputError(f"the dialect {dialect!r:.40} is unknown; use {', '.join(_TEMPLATES)}")
    return template(_TEMPLATES[dialect]).render(
        header=header, subcircuits=subcircuits, dialect=dialect, digits=_all_digits
    )


def _all_digits(value: float) -> str:
    return np.format_float_scientific(value, unique=True, trim="0")


def circuit_notes(circuit: Circuit) -> list[str]:
    """What a reader of the netlist must know of the antenna's circuit."""
    notes = [f"{label}: {text}" for label, text in describe(circuit.antenna)]
    verdict = "tolerance" if circuit.max_error <= circuit.tolerance else "ABOVE the tolerance of"
    notes += [
        f"Band: {span(circuit.f_min, circuit.f_max)}; outside it the model is not valid",
        f"Measured error: {circuit.max_error:.2e}, the largest of |Z_circuit/Z-1| and "
        f"|R_circuit/R-1| in the band ({verdict} {circuit.tolerance:g})",
    ]
    if circuit.passive:
        notes.append(f"Passive: {len(circuit.elements)} positive R, L and C")
    else:
        notes.append("NOT PASSIVE, for AC analysis only: a transient may grow without bound")
    if circuit.antenna.loop.conductivity == math.inf and circuit.antenna.rt <= 0:
        notes.append("The loop is a short at DC: give a voltage source some series resistance")
    return notes


def remake(words: list[str], name: str, dialect: str) -> list[str]:
    """The closing paragraphs of a header: the command that writes the same file."""
    words = words + [f"--name={name}"] * (name != "loop")
    words += ["--dialect=ltspice"] * (dialect == "ltspice")
    output = name + (".scs" if dialect == "spectre" else ".lib")
    return ["", "To remake this file, run as one line:", " ".join([*words, "-o", output])]


def antenna_netlist(circuit: Circuit, name: str, dialect: str) -> str:
    """The antenna as one flat subcircuit with pins p and n."""
    check_name(name)
    band = ":".join(dict.fromkeys(exact(f, "Hz") for f in (circuit.f_min, circuit.f_max)))
    words = ["loopnet export", *antenna_options(circuit.antenna), f"--freq={band}"]
    if circuit.tolerance != DEFAULT_TOLERANCE:
        words.append(f"--tolerance={exact(circuit.tolerance, '')}")
    words += ["--allow-negative"] * (not circuit.passive)
    header = ["Circular loop antenna", *circuit_notes(circuit), *remake(words, name, dialect)]
    return render(header, [Subcircuit(name, ("p", "n"), circuit.elements)], dialect)


def symbol(name: str, library: str) -> str:
    """An LTspice symbol for the subcircuit `name` in the file `library`."""
    if not re.fullmatch(r"[\w.+-]+", library, re.ASCII):
        raise InputError(
            f"a symbol cannot name the file {library!r}; use letters, digits and . _ + - only"
        )
    return template("symbol.asy.j2").render(name=check_name(name), library=library)
