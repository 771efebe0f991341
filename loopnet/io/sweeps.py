"""Touchstone and CSV with every digit, in pieces so that a long sweep needs little memory."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from loopnet.base.arrays import Array, blocks
from loopnet.base.templating import template
from loopnet.base.units import exact
from loopnet.model.antenna import Antenna
from loopnet.model.describe import describe


def _lines(columns: Sequence[Array], separator: str) -> Iterator[str]:
    for at in blocks(len(columns[0]), 4096):
        rows = zip(*(column[at].tolist() for column in columns), strict=True)
        text = "\n".join(separator.join(map(repr, row)) for row in rows)
        yield text.replace("nan", "").replace("inf", "")  # no value, no number


def csv(columns: Mapping[str, Array]) -> Iterator[str]:
    """A table of numbers under the given headings."""
    lines = _lines(list(columns.values()), ",")
    return template("table.csv.j2").generate(headings=columns, blocks=lines)


def touchstone(title: str, antenna: Antenna, f: Array, s: Array, z0: float) -> Iterator[str]:
    """A version 1 file of a one-port or a two-port."""
    entries = s.T.reshape(-1, f.size)  # S11, S21, S12, S22
    columns = [f, *(part(entry) for entry in entries for part in (np.real, np.imag))]
    return template("touchstone.j2").generate(
        title=title, facts=describe(antenna), z0=exact(z0, ""), blocks=_lines(columns, " ")
    )
