"""Tables of up to a million rows of numbers, formatted a column at a time."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from loopnet.base.arrays import Array, blocks
from loopnet.base.units import engineering
from loopnet.report.text import Table, percent

_ROWS_AT_A_TIME = 1 << 16
_SAMPLE = 2000  # rows, spread over the table, that set the columns' widths
_BRIEF = 21  # rows of a table that is cut short
_MOST_DIGITS = 12
_NEAR_A_TIE = 1e-6  # of the last digit: closer than this, binary arithmetic cannot tell the side


class Column(NamedTuple):
    """Numbers under a heading. `write` must show no more than `digits` significant digits."""

    heading: str
    values: Array
    write: Callable[[float], str]
    digits: int = 4

    def cells(self, at: slice | Array, width: int = 0) -> list[str]:
        """The text of these rows. Numbers that round alike are written once, which is the gain."""
        distinct, index = np.unique(_rounded(self.values[at], self.digits), return_inverse=True)
        texts = [self.write(value).rjust(width) for value in distinct.tolist()]
        return np.array(texts, dtype=object)[index].tolist()


def quantities(heading: str, values: Array, unit: str, digits: int = 4) -> Column:
    """A column with SI prefixes."""
    return Column(heading, values, partial(engineering, unit=unit, digits=digits), digits)


def percentages(heading: str, fractions: Array) -> Column:
    return Column(heading, fractions, percent, digits=3)


def numbers(heading: str, values: Array, suffix: str = "", digits: int = 4) -> Column:
    return Column(heading, values, lambda value: f"{value:.{digits}g}{suffix}", digits)


def digits_apart(rising: Array, least: int) -> int:
    """The significant digits, `least` or more, that tell each value from the next."""
    size = np.maximum(abs(rising[1:]), abs(rising[:-1]))
    places = np.floor(np.log10(size)) - np.floor(np.log10(np.diff(rising)) + _NEAR_A_TIE)
    return min(int(places.max(initial=least - 1)) + 1, _MOST_DIGITS)


def _rounded(values: Array, digits: int) -> Array:
    """Each value to that many digits, or as it is where that cannot be done safely."""
    with np.errstate(all="ignore"):
        step = 10.0 ** (np.floor(np.log10(abs(values))) - (digits - 1))
        steps = values / step
        whole = np.rint(steps)
        safe = (abs(steps - whole) < 0.5 - _NEAR_A_TIE * np.maximum(1, abs(steps) / 1e8)) & (
            abs(np.log10(step)) < 200
        )
        return np.where(safe, whole * step, values) + 0.0  # which makes -0.0 a plain zero


def spread(size: int) -> Array:
    """The rows that stand for a long table: its ends, and even steps between them."""
    if size <= 2 * _BRIEF:
        return np.arange(size)
    return np.linspace(0, size - 1, _BRIEF).round().astype(int)


def table_of(columns: Sequence[Column], rows: Array) -> Table:
    """Some rows, for a page."""
    cells = [column.cells(rows) for column in columns]
    return Table([column.heading for column in columns], list(zip(*cells, strict=True)))


def column_lines(columns: Sequence[Column], rows: Array | None = None) -> Iterator[str]:
    """The headings and the chosen `rows`, or all. Each piece holds many lines."""
    size = len(columns[0].values)
    rows = np.arange(size) if rows is None else rows
    sample = rows[:: -(-rows.size // _SAMPLE)]
    widths = [max(map(len, [each.heading, *each.cells(sample)])) for each in columns]
    sized = list(zip(columns, widths, strict=True))
    yield "  ".join(column.heading.rjust(width) for column, width in sized)
    for at in blocks(rows.size, _ROWS_AT_A_TIME):
        cells = [column.cells(rows[at], width) for column, width in sized]
        yield "\n".join(map(str.rstrip, map("  ".join, zip(*cells, strict=True))))
    if rows.size < size:
        yield f"({rows.size} of {size} points; files and --json hold them all)"
