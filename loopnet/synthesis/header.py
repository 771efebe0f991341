"""The comment at the head of a netlist: what it is, how far it holds, and how to make it again."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from loopnet.base.constants import DEFAULT_TOLERANCE
from loopnet.base.units import exact, span
from loopnet.model.describe import antenna_options, describe

if TYPE_CHECKING:
    from loopnet.synthesis.result import Circuit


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


def header(circuit: Circuit, name: str, dialect: str) -> list[str]:
    band = ":".join(dict.fromkeys(exact(f, "Hz") for f in (circuit.f_min, circuit.f_max)))
    words = ["loopnet export", *antenna_options(circuit.antenna), f"--freq={band}"]
    if circuit.tolerance != DEFAULT_TOLERANCE:
        words.append(f"--tolerance={exact(circuit.tolerance, '')}")
    if not circuit.passive:
        words.append("--allow-negative")
    return ["Circular loop antenna", *circuit_notes(circuit), *remake(words, name, dialect)]
