"""Whether a file about to be replaced may be somebody's measurement."""

import os
import re
from pathlib import Path

_SWEEP_EXTENSION = re.compile(r"\.([syz][0-9]+p|ts|csv|tsv|txt|dat|cti|citi|xlsx)", re.IGNORECASE)
_SIGNATURE = b"! Written by loopnet "
# How loopnet's tables begin. One that is missing here costs a needless backup, and only when
# another kind of table replaces it.
_HEADINGS = (
    b"n,inductance,capacitance",
    b"angle_rad,real_a,imag_a",
    b"frequency_hz,resistance_ohm,reactance_ohm,radiation_resistance_ohm,",
    b"frequency_hz,resistance_ohm,reactance_ohm,vswr",
    b"frequency_hz,data_s11_real,data_s11_imag,model_s11_real,",
)
_SAMPLE_BYTES = 65_536


def is_foreign_sweep(old: str | os.PathLike[str], new: Path) -> bool:
    """Whether `old`, which `new` is to replace, is a sweep file that loopnet did not write.

    A table has no room for a signature. It is loopnet's if it has the headings of `new` or of
    another of loopnet's tables, and its numbers are spelled as loopnet spells them.
    """
    if not any(_SWEEP_EXTENSION.fullmatch(Path(n).suffix) for n in (old, os.path.realpath(old))):
        return False
    lines = _first_lines(old)
    if lines == [b""] or lines[0].startswith(_SIGNATURE):
        return False
    headed = lines[0].startswith(_HEADINGS) or lines[0] == _first_lines(new)[0]
    rows = lines[1:-1]  # the last may be cut short
    return not (headed and rows and all(_is_ours(cell) for row in rows for cell in row.split(b",")))


def _first_lines(path: str | os.PathLike[str]) -> list[bytes]:
    with open(path, "rb") as file:
        return file.read(_SAMPLE_BYTES).split(b"\n")


def _is_ours(cell: bytes) -> bool:
    try:
        return cell == repr(float(cell)).encode() or cell.isdigit()
    except ValueError:
        return not cell.endswith(b"\r")
