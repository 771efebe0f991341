"""What an assembly has besides its wires: ports, loads and a ground."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

import numpy as np

from loopnet.base import checks
from loopnet.base.arrays import Array
from loopnet.base.constants import GROUNDS
from loopnet.base.errors import InputError
from loopnet.base.units import parse

ZONE_LIMITS = {"lt": (0.1, "H"), "ct": (1e-3, "F"), "rt": (1e9, "ohm")}
_MOST_ANGLE = 100.0


def check_label(what: str, name: object) -> None:
    """Refuse a name that could be more than text in a netlist, a page or a table."""
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z0-9][\w .-]{0,23}", name, re.ASCII):
        raise InputError(
            f"{name!r:.40} cannot name a {what}; use up to 24 ASCII letters, digits, blanks "
            "and _ . -, beginning with a letter or a digit"
        )


def identifier(name: str) -> str:
    """A wire's or a load's name as a netlist can spell it."""
    return re.sub(r"\W", "_", name)


def settle(part: object, key: str, low: float, high: float, unit: str = "") -> None:
    """Replace a field of a frozen `part` by its value as a checked float."""
    value = checks.quantity(key.replace("_d", " d"), getattr(part, key), low, high, unit)
    object.__setattr__(part, key, value)


@dataclass(frozen=True)
class Port:
    """A pair of terminals in a gap of a wire. Quantities may be text, as in ``"90deg"``.

    Parameters
    ----------
    wire : str
        The wire's name.
    angle : float
        The place in rad: 2π is the wire's whole length. Current into the first pin flows towards
        increasing angle.
    lt, ct, rt : float
        The terminal zone of (75): series L in H, shunt C in F and series R in Ω.

    Examples
    --------
    >>> Port("main", "180deg", lt="8nH").lt
    8e-09
    """

    wire: str
    angle: float = 0.0
    lt: float = 0.0
    ct: float = 0.0
    rt: float = 0.0

    def __post_init__(self) -> None:
        check_label("wire", self.wire)
        settle(self, "angle", -_MOST_ANGLE, _MOST_ANGLE, "rad")
        for key, (limit, unit) in ZONE_LIMITS.items():
            settle(self, key, -limit, limit, unit)


@dataclass(frozen=True)
class Load:
    """A resistor, an inductor and a capacitor in series, in a gap of a wire.

    Parameters
    ----------
    name, wire : str
        Its own name, and the wire's.
    angle : float
        The place in rad, as for a `Port`.
    r, l, c : float
        In Ω, H and F. Leave out what is not there.

    Examples
    --------
    >>> Load("tune", "main", c="47pF", r=0.1).c
    4.7e-11
    """

    name: str
    wire: str
    angle: float = 0.0
    r: float = 0.0
    l: float = 0.0  # noqa: E741
    c: float | None = None

    def __post_init__(self) -> None:
        check_label("load", self.name)
        check_label("wire", self.wire)
        settle(self, "angle", -_MOST_ANGLE, _MOST_ANGLE, "rad")
        settle(self, "r", 0, 1e12, "ohm")
        settle(self, "l", 0, 100, "H")
        if self.c is not None:
            settle(self, "c", 1e-18, 1, "F")


def load_impedance(load: Load, f: Array) -> Array:
    s = 2j * np.pi * f
    return load.r + s * load.l + (0 if load.c is None else 1 / (s * load.c))


@dataclass(frozen=True)
class Ground:
    """Soil, water or tissue that fills all space below z = 0.

    Parameters
    ----------
    eps_r : float
        Its relative permittivity.
    conductivity : float
        In S/m. Infinity, the default, is a perfect ground.

    Examples
    --------
    >>> Ground(13, "5mS/m").conductivity
    0.005
    """

    eps_r: float = 1.0
    conductivity: float = math.inf

    def __post_init__(self) -> None:
        settle(self, "eps_r", 1, 1e6)
        settle(self, "conductivity", 0, math.inf, "S/m")
        if self.conductivity == math.inf:
            object.__setattr__(self, "eps_r", 1.0)


def ground_named(text: str) -> Ground:
    """Read a kind of ground, such as "average", or its EPS:SIGMA."""
    if (name := text.strip().lower()) in GROUNDS:
        return Ground(*GROUNDS[name])
    eps_r, colon, conductivity = text.partition(":")
    if not colon:
        raise InputError(
            f"the ground {text!r:.40} is unknown; use {', '.join(GROUNDS)}, "
            "or EPS:SIGMA as in 13:5mS/m"
        )
    return Ground(parse(eps_r, ""), parse(conductivity, "S/m"))


def ground_name(ground: Ground) -> str | None:
    pair = ground.eps_r, ground.conductivity
    return next((name for name, values in GROUNDS.items() if values == pair), None)
