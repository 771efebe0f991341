"""Quantities as engineers type and read them."""

import math
import re
from decimal import Decimal

from loopnet.base.constants import CONDUCTORS
from loopnet.base.errors import InputError

_PREFIXES = {"a": -18, "f": -15, "p": -12, "n": -9, "u": -6, "m": -3, "": 0}
_PREFIXES |= {"k": 3, "M": 6, "G": 9, "T": 12}
_PREFIX_OF = {power: prefix for prefix, power in _PREFIXES.items()}
_QUANTITY = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?)\s*(.*)")
_SPELLINGS = str.maketrans({"µ": "u", "μ": "u", "−": "-", "\u03a9": "ohm", "\u2126": "ohm"})


def _prefixed(unit: str, prefixes: str) -> dict[str, Decimal]:
    return {p + unit: Decimal(10) ** _PREFIXES[p] for p in ("", *prefixes)}


_INCH = Decimal("0.0254")
_ONE = Decimal(1)
_DEGREE = Decimal(math.pi) / 180

# For each SI unit: what it measures, an example, and the scale of each spelling.
_KINDS: dict[str, tuple[str, str, dict[str, Decimal]]] = {
    "m": (
        "a length",
        "280mm, 0.28m or 0.5in",
        _prefixed("m", "umk")
        | {"cm": Decimal("0.01"), "ft": 12 * _INCH, "mil": _INCH / 1000}
        | dict.fromkeys(["in", "inch", "inches", '"'], _INCH),
    ),
    "Hz": ("a frequency", "13.56MHz", _prefixed("Hz", "kMGT")),
    "H": ("an inductance", "8nH", _prefixed("H", "fpnum")),
    "F": ("a capacitance", "0.9pF", _prefixed("F", "afpnum")),
    "s": ("a time", "5ns", _prefixed("s", "fpnum")),
    "W": ("a power", "100W", _prefixed("W", "numkM")),
    "ohm": ("a resistance", "50 or 20mohm", _prefixed("ohm", "umkM") | _prefixed("ohms", "umkM")),
    "S/m": ("a conductivity", "5.8e7", _prefixed("S/m", "kM")),
    "dB": ("a loss", "0.5dB", {"dB": _ONE}),
    "rad": (
        "an angle",
        "1deg or 0.02rad",
        _prefixed("rad", "um") | dict.fromkeys(["deg", "degree", "degrees", "°"], _DEGREE),
    ),
    "": ("a number", "2.5 or 1e-3", {"%": Decimal("0.01")}),
}


def parse(text: str, unit: str) -> float:
    """Read a quantity such as ``"14 mm"`` as a float in the SI `unit`.

    Letter case is free where it cannot change the meaning. A bare number is SI, except that an
    angle needs its unit.
    """
    kind, example, scales = _KINDS[unit]
    found = _QUANTITY.fullmatch(text.strip().translate(_SPELLINGS)) if len(text) < 100 else None
    if found:
        number, suffix = Decimal(found[1]), found[2]
        folded = [scale for name, scale in scales.items() if name.lower() == suffix.lower()]
        scale = scales.get(suffix, folded[0] if len(folded) == 1 else None)
        if not suffix and unit != "rad":
            scale = _ONE
        if scale is not None:
            value = math.radians(number) if scale == _DEGREE else float(number * scale)
            if math.isfinite(value):
                return value
    needs = " with its unit" if unit == "rad" else ""
    raise InputError(f"{text[:40]!r} is not {kind}{needs}; write it like {example}")


def conductivity(text: str) -> float:
    """Read a conductor's name, or its conductivity, in S/m."""
    try:
        return CONDUCTORS.get(text.strip().lower()) or parse(text, "S/m")
    except InputError:
        names = ", ".join(CONDUCTORS)
        raise InputError(f"{text[:40]!r} is no conductor; use {names} or a number in S/m") from None


def impedance(text: str) -> complex:
    """Read a resistance such as ``50``, or an impedance such as ``25-10j`` or ``25-j10``."""
    plain = text[:100].translate(_SPELLINGS).replace(" ", "")
    found = re.fullmatch(
        r"(.*[^eE])([+-])(?:[jJi]([0-9.].*?)|([0-9.].*?)[jJi])(?:[Oo]hms?)?", plain
    )
    try:
        if found:
            return complex(parse(found[1], "ohm"), parse(found[2] + (found[3] or found[4]), "ohm"))
        return complex(parse(text, "ohm"))
    except InputError:
        raise InputError(f"{text[:40]!r} is not an impedance; write it like 50 or 25-10j") from None


def engineering(value: float, unit: str, digits: int = 4) -> str:
    """Write `value` with an SI prefix, in ASCII: ``engineering(1.5e-9, "H")`` is ``1.5 nH``."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:g} {unit}"
    rounded = Decimal(f"{value:.{digits - 1}e}")
    power = rounded.adjusted() // 3 * 3
    if power not in _PREFIX_OF:
        return f"{value:.{digits}g} {unit}"
    return f"{rounded.scaleb(-power).normalize():f} {_PREFIX_OF[power]}{unit}"


def complex_ohms(z: complex) -> str:
    """Write an impedance as ``50`` or ``25-10j``."""
    return f"{z:.5g}" if z.imag else f"{z.real:.5g}"


def span(low: float, high: float) -> str:
    """Name a band of frequencies."""
    ends = dict.fromkeys(engineering(end, "Hz", 5) for end in (low, high))
    return " to ".join(ends)


def exact(value: float, unit: str) -> str:
    """Write `value` so that `parse` gives back the very same float."""
    value = float(value)
    if unit == "rad":
        tries = [f"{math.degrees(value):.12g}deg"]
    else:
        tries = [engineering(value, unit, 12).replace(" ", "")] if unit else []
    for text in tries:
        if text.lstrip("-+0123456789.") in _KINDS[unit][2] and parse(text, unit) == value:
            return text
    return f"{value!r}rad" if unit == "rad" else repr(value).removesuffix(".0")
