"""Sweeps in CSV and other text tables, from instruments and spreadsheets."""

import re
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain

from loopnet.base.arrays import Array
from loopnet.base.errors import InputError
from loopnet.base.notices import warn
from loopnet.io import columns
from loopnet.io.columns import HERTZ, NAME_THEM, Column
from loopnet.io.rows import Numbers, fault, is_number, numbered, separator_of, split

Line = tuple[int, str]

_COMMENT = re.compile(r'\s*"?(?:[!#%*]|//)')
_REFERENCE = re.compile(
    r"\b(?:z0|zo|(?:ref\w*|system|port)\.? impedance)\W{0,4}(?:ohms?\W{1,4})?"
    r"([1-9][0-9]{0,3}(?:\.[0-9]+)?)\b",
    re.IGNORECASE,
)
_UNIT = re.compile(r"[(\[]?([kmg]?hz|[km]?(ohms?|ω)|db|deg\w*|rad\w*|°|-|u)?[)\]]?", re.IGNORECASE)


def read(
    name: str,
    text: str,
    port: int | None,
    names: list[str] | None,
    unit: str | None,
    z0: float | None,
) -> tuple[Array, Array, float]:
    """Frequency in Hz, the reflection, and its reference impedance."""
    lines = numbered(name, text)
    preamble: deque[Line] = deque(maxlen=200)
    for first in lines:
        if _is_data(first[1]):
            break
        preamble.append(first)
    else:
        raise InputError(f"{name} has no rows of numbers; give a Touchstone file or a table")
    separator = separator_of(first[1])
    width = len(split(first[1], separator))
    line, headings = _headings(list(preamble), separator, width) or (first[0], [])
    # Below the headings, a line with a number in it is data, however broken.
    rows = [
        each
        for each in preamble
        if each[0] > line and any(map(is_number, split(each[1], separator)[:1]))
    ]
    with _at(name, line):
        found = columns.from_names(names) if names else _columns(headings, list(preamble))
        if names and len(names) != width:
            raise InputError(
                f"{width} columns but {len(names)} names; name each, with - to skip one"
            )
        if not found:
            raise InputError(
                f"the columns have no headings, nor is there an option line; {NAME_THEM}"
            )
        chosen = columns.choose(found, port)
        scale = HERTZ[unit] if unit else chosen[0].scale
        if names and not scale and chosen[0].index < len(headings):
            scale = columns.from_heading(0, headings[chosen[0].index]).scale
        if not scale:
            raise InputError("the frequency has no unit; give it, as in --unit MHz")
        if chosen[0].scale not in (None, scale):
            raise InputError("the heading states another frequency unit; leave out --unit")
    table = _rows(name, text, chain(rows, [first], lines), separator, chosen, len(found), headings)
    if z0 is None:
        stated = _REFERENCE.search("\n".join(text for _, text in preamble))
        z0 = float(stated[1]) if stated else 50.0
        if z0 != 50:
            warn(f"{name} states a reference impedance of {z0:g} ohm, which is used")
    with _at(name, line):
        return (
            table[:, 0] * scale,
            columns.reflection(*chosen[1:], table[:, 1], table[:, 2], z0),
            z0,
        )


@contextmanager
def _at(name: str, line: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise fault(name, line, str(error)) from None


def _is_data(line: str) -> bool:
    """Whether the line is mostly numbers, and not a title that happens to hold some."""
    if _COMMENT.match(line):
        return False
    separator = separator_of(line)
    cells = [cell for cell in split(line, separator) if cell]
    count = sum(is_number(cell) or cell.lower().lstrip("-") in ("nan", "inf") for cell in cells)
    return count >= 2 and (
        count == len(cells) or (separator is not None and 2 * count > len(cells))
    )


def _cells(line: str, separator: str | None, width: int) -> list[str]:
    """A heading line's cells; where blanks part them, a unit stays with its name."""
    line = re.sub(r"^\s*(?:!\s*DATA\s+(?!UNIT)|[!#%*]+|//)", "", line)
    if separator not in (None, "\t") or (separator and separator in line):
        return split(line, separator)
    ways = (
        re.split(r"\s{2,}|\t", line.strip()),
        re.findall(r'"[^"]*"|\S+(?:\s[(\[][^)\]]*[)\]])?', line),
    )
    return next((cells for cells in ways if len(cells) == width), ways[1])


def _headings(
    preamble: list[Line], separator: str | None, width: int
) -> tuple[int, list[str]] | None:
    """The last line before the data that heads its columns, with the units of the line below."""
    below: list[str] = []
    fallback = None
    for number, line in reversed(preamble):
        cells = _cells(line, separator, width)
        named = sum(columns.from_heading(0, cell).part != "other" for cell in cells[:200])
        if len(cells) > 1 and all(_UNIT.fullmatch(cell) for cell in cells):
            below = cells
            fallback = fallback or (number, cells)
        elif named and len(cells) >= width - 1 and not any(map(is_number, cells)):
            units = below + [""] * len(cells)
            merged = [f"{cell} {unit}".strip() for cell, unit in zip(cells, units, strict=False)]
            if named > 1 or not _COMMENT.match(line):
                return number, merged
            fallback = fallback or (number, merged)
        elif named == len(cells) > 2:  # too few headings, which the rows will show
            fallback = fallback or (number, cells)
    return fallback


def _columns(headings: list[str], preamble: list[Line]) -> list[Column]:
    """The columns, with the frequency unit that a FieldFox gives in a comment of its own."""
    found = [columns.from_heading(index, heading) for index, heading in enumerate(headings)]
    for _, line in preamble:
        if stated := re.match(r"!\s*FREQ UNIT\s+([kmg]?hz)\b", line, re.IGNORECASE):
            for column in found:
                if column.part == "f":
                    column.scale = column.scale or HERTZ[stated[1].lower()]
    return found


def _rows(
    name: str,
    text: str,
    lines: Iterator[Line],
    separator: str | None,
    chosen: tuple[Column, ...],
    width: int,
    headings: list[str],
) -> Array:
    """The values of the chosen columns."""
    numbers = Numbers(name)
    indices = [column.index for column in chosen]
    words: Line | None = None
    last, shortest = 0, width
    for number, line in lines:
        if _COMMENT.match(line):
            continue
        cells = split(re.split(r"\s[!#]", line, maxsplit=1)[0], separator)
        if not (len(cells) > indices[0] and cells[indices[0]][-1:].isdigit()) and not any(
            map(is_number, cells)
        ):
            if _cells(line, separator, width) != headings:
                words = words or (number, line)  # harmless as a footer
            continue
        if words:
            raise fault(
                name, words[0], f"{words[1][:30]!r} stands amid the data; keep one table a file"
            )
        shortest = shortest if last else min(len(cells), width)
        # Without a heading for every column the row is split wrongly, as by a decimal comma.
        if sum(map(is_number, cells[width:])):
            raise fault(
                name,
                number,
                f"{len(cells)} values under {width} headings; head each column, "
                "and use decimal points between commas",
            )
        if len(cells) <= max(indices) or (separator is None and len(cells) < shortest):
            raise fault(name, number, "the row is cut off; mend or delete it")
        numbers.add([cells[index] for index in indices], number)
        last = number
    return numbers.table(3, ends_in_line_end=last <= text.count("\n"))
