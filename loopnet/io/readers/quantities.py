"""The numbers in a pair of columns as a reflection, an impedance or an admittance."""

import numpy as np

from loopnet.base.arrays import Array
from loopnet.base.errors import InputError
from loopnet.base.notices import warn
from loopnet.io.readers.headings import DEGREE, Heading

ABOVE_ANY_REFLECTION = 1.2
# A bare L or C above these is in some smaller unit than henries or farads.
_LARGEST_BARE = {"l": 1e-3, "c": 1e-5}


def combine(headings: list[Heading], numbers: list[Array], f: Array) -> tuple[str, Array]:
    """Which of "s", "z" and "y" these columns give, and its complex values."""
    values = [_scaled(*each) for each in zip(headings, numbers, strict=True)]
    if len(headings) == 1:
        return headings[0].of, values[0]
    (first, second), (a, b) = headings, values
    if first.is_normalised != second.is_normalised and second.part != "phase":
        raise InputError("only one of the two columns is normalised; save both in ohms")
    if second.part == "phase":
        of, value = first.of, _size(first, a) * np.exp(1j * _radians(second, b))
    elif (first.part, second.part) == ("re", "im"):
        of, value = first.of, a + 1j * b
    else:
        of, reactive = _reactive(second.part, b, 2 * np.pi * f)
        value = _lossy(first.part, a, reactive) + 1j * reactive
    if not of:
        if abs(value).max() > ABOVE_ANY_REFLECTION:
            raise InputError(
                "the headings do not say if this is S11, Z or Y; "
                "write them like 'S11 real' or 'Z real (ohm)'"
            )
        warn("the headings do not say if this is S11 or Z; it is read as S11")
    return of or "s", value


def reflection(of: str, value: Array, z0: float) -> Array:
    """The reflection, against `z0`, of a value of "s", "z" or "y"."""
    if of == "s":
        return value
    return (value - z0) / (value + z0) if of == "z" else (1 - value * z0) / (1 + value * z0)


def _scaled(heading: Heading, numbers: Array) -> Array:
    if np.iscomplexobj(numbers) and heading.part != "whole":
        raise InputError(f"{heading.text[:40]!r} heads complex numbers; head them 'S11' or 'Z'")
    is_element = heading.part in ("ls", "lp", "cs", "cp")
    if is_element and not heading.unit and np.median(abs(numbers)) > _LARGEST_BARE[heading.part[0]]:
        raise InputError(
            f"the heading {heading.text[:40]!r} has no unit; write it like 'Ls (nH)' or 'Cp (pF)'"
        )
    return numbers * (heading.sign * heading.scale)


def _size(heading: Heading, values: Array) -> Array:
    if heading.part == "loss":  # which some tools write positive and some negative
        return 10 ** ((-values if np.median(values) > 0 else values) / 20)
    if heading.part == "db":
        return 10 ** (values / 20)
    if heading.part == "swr":
        if (values < 1).any():
            raise InputError("an SWR is below 1; save S11 itself")
        return (values - 1) / (values + 1)
    if (values < 0).any():
        raise InputError(
            f"a magnitude is negative; if {heading.text[:40]!r} is in dB, add (dB) to the heading"
        )
    return values


def _radians(heading: Heading, values: Array) -> Array:
    if heading.unit:
        return values
    if abs(values).max() <= 2 * np.pi:
        raise InputError("the phase has no unit; add (deg) or (rad) to its heading")
    warn("the phase has no unit, and is read in degrees")
    return values * DEGREE


def _reactive(part: str, values: Array, omega: Array) -> tuple[str, Array]:
    """The reactance of a series element, as "z", or the susceptance of a parallel one, as "y"."""
    if part in ("ls", "cp"):
        return ("z" if part == "ls" else "y"), omega * values
    if part in ("cs", "lp"):
        return ("z" if part == "cs" else "y"), -1 / (omega * values)
    return "y", -1 / values if part == "xp" else values


def _lossy(part: str, values: Array, reactive: Array) -> Array:
    """The resistance or conductance. Meters differ in the sign of Q and D, so it is dropped."""
    if part in ("q", "d"):
        return abs(reactive / values if part == "q" else reactive * values)
    return 1 / values if part == "rp" else values
