"""A value, a range or a list of values, as typed. Free of NumPy until its values are needed."""

from __future__ import annotations

import itertools
import re
from typing import TYPE_CHECKING, NamedTuple

from loopnet.base import units
from loopnet.base.constants import MAX_POINTS
from loopnet.base.errors import InputError
from loopnet.base.notices import quiet, warn

if TYPE_CHECKING:
    from loopnet.base.arrays import Array

MAX_LISTED = 1000
_FORMS = {
    "Hz": "7.1MHz, 7-30MHz, 7MHz:30MHz:101[:log] or a list such as 7.1MHz,14.2MHz",
    "rad": "90deg, 0-180deg, 0deg:180deg:37 or a list such as 45deg,90deg",
}
# A dash between two values is neither a sign nor part of an exponent.
_DASH = re.compile(r"(?<=[^\s:,;–-])(?<![0-9.][eE])\s*(?:[-–—]|\sto\s)\s*")
# These part a list whatever the decimal mark; a comma between digits may be that mark.
_SURE_SEPARATOR = re.compile(r";|,\s|(?<![0-9]),|,(?![0-9])")
_DECIMAL_COMMA = re.compile(r"[+-]?([0-9]+),([0-9]+)([^,.]*)")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?[^0-9,]*")


class Sweep(NamedTuple):
    """A value, a range or a list, in SI units. A list's ends are its lowest and highest values."""

    start: float
    stop: float
    points: int | None = None
    logarithmic: bool = False
    listed: tuple[float, ...] = ()

    @property
    def is_single(self) -> bool:
        return self.start == self.stop

    @property
    def band(self) -> tuple[float, float]:
        return self.start, self.stop

    def values(self, default_points: int) -> Array:
        """The values, rising and distinct."""
        import numpy as np

        from loopnet.base.arrays import distinct

        if self.listed:
            return np.array(self.listed)
        spacing = np.geomspace if self.logarithmic else np.linspace
        return distinct(spacing(self.start, self.stop, self.points or default_points))

    def text(self, unit: str = "Hz") -> str:
        """One word, safe in a shell, that `parse` reads as this very sweep."""
        if self.listed:
            # With its unit, no value runs into the next as if the comma marked decimals.
            words = (units.exact(value, unit) for value in self.listed)
            return ",".join(word + unit if word[-1].isdigit() else word for word in words)
        fields = [units.exact(self.start, unit)]
        if not self.is_single or self.points or self.logarithmic:
            fields.append(units.exact(self.stop, unit))
        if self.points:
            fields.append(str(self.points))
        if self.logarithmic:
            fields.append("log")
        return ":".join(fields)


def parse(text: str, unit: str = "Hz") -> Sweep:
    """Read frequencies, or angles if `unit` is "rad".

    The forms are ``7.1MHz``, ``7MHz:30MHz[:POINTS][:log]``, ``7-30MHz[:POINTS][:log]`` and
    ``7.1MHz,14.2MHz``. After a dash, or at the end of a list, one unit serves all the values.
    """
    if len(text) > 30 * MAX_LISTED:
        raise InputError(f"the list is too long; give at most {MAX_LISTED:,} values, or a range")
    fields = [field.strip() for field in text.split(":")]
    if len(ends := _DASH.split(fields[0])) > 1:
        if len(ends) > 2:
            raise _no_sweep(text, unit)
        return _range(text, [*_sharing_unit(ends), *fields[1:]], unit)
    if len(fields) > 1:
        return _range(text, fields, unit)
    items = _sharing_unit(_items(fields[0], unit))
    if len(items) > MAX_LISTED:
        raise InputError(f"the list is too long; give at most {MAX_LISTED:,} values, or a range")
    values = sorted({units.parse(item, unit) for item in items})
    if unit == "Hz" and values[0] <= 0:
        raise InputError(f"{text[:60]!r} is not above zero; start higher")
    if len(values) == 1:
        return Sweep(values[0], values[0])
    return Sweep(values[0], values[-1], points=len(values), listed=tuple(values))


def _no_sweep(text: str, unit: str) -> InputError:
    return InputError(f"{text[:60]!r} is not a sweep; write it like {_FORMS[unit]}")


def _items(text: str, unit: str) -> list[str]:
    pieces = [piece.strip() for piece in _SURE_SEPARATOR.split(text)]
    if len(pieces) > 1 and not all(pieces):
        raise _no_sweep(text, unit)
    items = []
    for piece in pieces:
        pair = _DECIMAL_COMMA.fullmatch(piece)
        if _GROUPED.fullmatch(piece) or "," not in piece:
            items.append(piece)
        elif pair and (pair[3] or min(len(pair[1]), len(pair[2])) < 4):
            items.append(piece)
            if len(pieces) == 1 and _could_be_two(pair[1], pair[2]):
                suffix = pair[3].strip()
                warn(
                    f"{piece!r} is read as {pair[1]}.{pair[2]}{suffix}; "
                    f"for two values, write {pair[1]}{suffix},{pair[2]}{suffix}"
                )
        else:
            items += _rising(piece, unit)
    return items


def _could_be_two(before: str, after: str) -> bool:
    return not after.startswith("0") and len(before + after) < 20 and 0 < int(before) < int(after)


def _rising(text: str, unit: str) -> list[str]:
    """Split at commas between digits. Unless the values then rise, some marked decimals."""
    items = text.split(",")
    with quiet():
        values = [units.parse(item, unit) for item in _sharing_unit(items)]
    has_points = any("." in item for item in items)
    if not has_points and any(a >= b for a, b in itertools.pairwise(values)):
        raise InputError(
            f"the commas in {text[:60]!r} may mark decimals or part a list; "
            f"write it like {_FORMS[unit]}"
        )
    return items


def _sharing_unit(items: list[str]) -> list[str]:
    """Give the last item's unit to the others, if none of them has its own."""
    *others, last = items
    if all(units.suffix_of(item) == "" for item in others):
        return [*(item + (units.suffix_of(last) or "") for item in others), last]
    return items


def _range(text: str, fields: list[str], unit: str) -> Sweep:
    spacing = ""
    if len(fields) > 2 and fields[-1].lower() in ("log", "lin"):
        spacing = fields.pop().lower()
    if len(fields) > 3:
        raise _no_sweep(text, unit)
    start, stop = _ends(text, fields[0], fields[1], unit)
    if start <= 0 and (unit == "Hz" or spacing == "log"):
        raise InputError(f"{fields[0]!r} is not above zero; start higher")
    points = units.whole(fields[2]) if len(fields) == 3 else None
    fewest = 1 if start == stop else 2
    if points is not None and not fewest <= points <= MAX_POINTS:
        raise InputError(f"a sweep cannot have {fields[2]} points; use 2 to {MAX_POINTS:,}")
    return Sweep(start, stop, points=points, logarithmic=spacing == "log")


def _ends(text: str, first: str, second: str, unit: str) -> tuple[float, float]:
    """Each end in its own unit, with a warning where one unit seems meant for both."""
    with quiet():
        start, stop = units.parse(first, unit), units.parse(second, unit)
        shared = _sharing_unit([first, second])[0]
        likely = units.parse(shared, unit)
    if start > stop:
        raise InputError(
            f"the range {text[:60]!r} is reversed; put the lower end first, each with its unit, "
            f"as in {'7MHz:21MHz' if unit == 'Hz' else '0deg:180deg'}"
        )
    if start < likely <= stop:
        warn(
            f"{text!r} starts at {units.engineering(start, unit, 9)}, as each end has its own "
            f"unit; for {units.span(likely, stop)}, write {shared}:{second}"
        )
        return start, stop
    return units.parse(first, unit), units.parse(second, unit)  # for their notices
