"""What the columns of a table hold, by their headings or by the user's word."""

import itertools
import re
from dataclasses import dataclass

import numpy as np

from loopnet.base import networks
from loopnet.base.arrays import Array
from loopnet.base.errors import InputError
from loopnet.base.notices import warn

HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
NAME_THEM = "name the columns, as in --columns f,re,im --unit MHz"

# The first that matches a heading says which part of a quantity its column is.
_PARTS = {
    "time": r"\b(time|distance)\b(?! ?stamp)|^t [mnup]?s$",
    "f": r"\b(f|freq\w*|fréq\w*|stimulus)\b|^[kmg]?hz$",
    "other": r"\b(v?swr|rp|xp|parallel|delay|y|y11|admittance|siemens|q|z0)\b",
    "phase": r"\b(phase|ang|angle|arg|deg|degrees?|rad|radians?|theta|phi)\b",
    "db": r"\b(db|log ?mag\w*|return ?loss|rl)\b",
    "re": r"\b(re|real|r|rs|resistance)\b",
    "im": r"\b(im|imag\w*|j?x|xs|reactance)\b",
    "mag": r"\b(mag\w*|lin ?mag|abs|amplitude|modulus|z|zs|impedance)\b",
}
_IMPEDANCE = r"\b([km]?ohms?|z|zs|zin|z11|impedance|r|rs|resistance|j?x|xs|reactance|theta)\b"
_REFLECTION = r"\b(gamma|rho|refl\w*|return ?loss|rl)\b"
_TRANSMISSION = r"\b(transmission|insertion|s12|s21)\b"
_SIGNS = {"ω": " ohm", "°": " deg ", "º": " deg ", "θ": " theta ", "φ": " phi ", "γ": " gamma "}
_USER_NAMES = {
    "f": ("f", ""), "re": ("re", "s"), "im": ("im", "s"), "db": ("db", "s"), "mag": ("mag", "s"),
    "r": ("re", "z"), "x": ("im", "z"), "z": ("mag", "z"), "deg": ("phase", ""),
    "rad": ("phase", ""), "-": ("other", ""),
}  # fmt: skip
_PAIRS = [("s", "re", "im"), ("z", "re", "im"), ("s", "db", "phase"), ("s", "mag", "phase")]
_PAIRS += [("z", "mag", "phase"), ("", "re", "im"), ("", "mag", "phase")]


@dataclass
class Column:
    index: int
    part: str  # a key of _PARTS
    of: str = ""  # "s" for a reflection, "z", "through" for a transmission, or "" if unsaid
    scale: float | None = None  # to Hz, ohm or radian; None if the heading gives no unit
    port: int | None = None
    is_loss: bool = False  # return loss, which some tools write positive and some negative


def from_heading(index: int, heading: str) -> Column:
    """Read a heading such as "S11 Log Mag(dB)", "re:Trc1_S11" or "Freq (MHz)"."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading[:200]).lower()
    text = re.sub(r"s ?[(\[]?([0-9]),? ?([0-9])[)\]]?", r" s\1\2 ", text)
    text = re.sub(r"\b([km])ω", r"\1ohm", text).translate(str.maketrans(_SIGNS))
    text = " ".join(re.findall(r"[^\W_]+", text)) + " abs" * (heading.count("|") == 2)
    text = re.sub(r"\b(re|im|mag)z\b|\bz(re|real|im|imag|mag|phase)\b", r"z \1\2", text)
    part = next((part for part, pattern in _PARTS.items() if re.search(pattern, text)), "other")
    column = Column(index, part, is_loss=re.search(r"\b(return ?loss|rl)\b", text) is not None)
    if port := re.search(r"\bs([0-9])\1\b", text):
        column.port = int(port[1])
    if re.search(_TRANSMISSION, text):
        column.of = "through"
    elif re.search(_IMPEDANCE, text) and (not port or "ohm" in text or part in ("re", "im")):
        column.of = "z"
    elif port or part == "db" or re.search(_REFLECTION, text):
        column.of = "s"
    if part == "f":
        column.scale = next((HERTZ[word] for word in text.split() if word in HERTZ), None)
    elif part == "phase" and re.search(r"\brad", text):
        column.scale = 1.0
    elif part == "phase" and ("deg" in text or heading.lower().startswith("ang:")):
        column.scale = np.pi / 180
    elif part != "phase" and (prefix := re.search(r"(?<![a-zA-Z])([kKmM]) ?(?i:ohm|ω)", heading)):
        column.scale = {"m": 1e-3, "M": 1e6}.get(prefix[1], 1e3)
    return column


def from_names(names: list[str]) -> list[Column]:
    """Read the user's own list, such as f, re, im."""
    columns = []
    for index, name in enumerate(name.strip().lower() for name in names):
        if name not in _USER_NAMES:
            raise InputError(
                f"the column name {name!r:.30} is unknown; use {', '.join(_USER_NAMES)}"
            )
        columns.append(
            Column(index, *_USER_NAMES[name], {"deg": np.pi / 180, "rad": 1.0}.get(name))
        )
    return columns


def choose(columns: list[Column], port: int | None) -> tuple[Column, Column, Column]:
    """The frequency column and the two that give the reflection or the impedance."""
    frequency = [column for column in columns if column.part == "f"]
    if not frequency:
        if any(column.part == "time" for column in columns):
            raise InputError("this is a time sweep; save a frequency sweep of S11")
        raise InputError(f"no column is headed as a frequency; {NAME_THEM}")
    data = [column for column in columns if column.part not in ("f", "time", "other")]
    # A bare "Phase" or "Imag" belongs to the column before it, or failing that the one after.
    for column, neighbour in [
        *zip(data[1:], data, strict=False),
        *itertools.pairwise(data),
    ]:
        if not column.of and column.part in ("phase", "im"):
            column.of, column.port = neighbour.of, neighbour.port
    if any(column.of == "through" for column in columns) and not any(c.of == "s" for c in data):
        raise InputError("this is a transmission sweep; measure the reflection, S11")
    ports = {column.port for column in data} - {None}
    if port is None and ports and ports != {1}:
        port = min(each for each in ports if each)
        warn(f"S{port}{port} is read; choose the port (--port) to confirm or change")
    if (port or 1) not in (ports or {1}):
        raise InputError(f"no column holds port {port}; choose another port")
    data = [column for column in data if column.port in (None, port or 1)]
    for of, *parts in _PAIRS:
        first, second = ([c for c in data if (c.of, c.part) == (of, part)] for part in parts)
        if first and second:
            if len(first) > 1 or len(second) > 1:
                raise InputError(f"there are several traces; {NAME_THEM}, with - for one to skip")
            # Of several frequency columns, the trace's own is the last one before it.
            own = [column for column in frequency if column.index < first[0].index]
            return (own or frequency[:1])[-1], first[0], second[0]
    if data and not any(column.part in ("phase", "im") for column in data):
        raise InputError("the sweep has no phase; save real and imaginary parts, or add the phase")
    raise InputError(f"no pair of columns gives S11 or Z with its phase; {NAME_THEM}")


def reflection(first: Column, second: Column, a: Array, b: Array, z0: float) -> Array:
    """S11 from the values `a` and `b` of the two columns."""
    a = a * (first.scale or 1)
    if first.part == "re":
        value: Array = a + 1j * b * (second.scale or 1)
    else:
        if first.part == "db":
            a = 10 ** ((-a if first.is_loss and np.median(a) > 0 else a) / 20)
        elif (a < 0).any():
            raise InputError("a magnitude is negative; if it is in dB, use --columns f,db,deg")
        if second.scale is None:
            if abs(b).max() <= 2 * np.pi:
                raise InputError(
                    "the phase has no unit; name it deg or rad, as in --columns f,db,deg"
                )
            warn("the phase has no unit, and is read in degrees")
        value = a * np.exp(1j * b * (second.scale or np.pi / 180))
    if first.of == "z":
        return networks.reflection(value, z0)
    if not first.of:
        if abs(value).max() > 1.2:
            raise InputError(
                "the headings do not say if this is S11 or Z; for Z, use --columns f,r,x"
            )
        warn("the headings do not say if this is S11 or Z; it is read as S11")
    return value
