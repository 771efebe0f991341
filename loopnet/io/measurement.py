"""A VNA's file, in whatever form it was saved, as a one-port Network."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from loopnet.base import checks
from loopnet.base.arrays import Array
from loopnet.base.constants import MAX_FILE_BYTES
from loopnet.base.errors import InputError
from loopnet.base.networks import reference
from loopnet.base.notices import warn
from loopnet.io import table, touchstone
from loopnet.io.columns import HERTZ
from loopnet.io.files import FilePath, read_text

if TYPE_CHECKING:
    import skrf


def read_measurement(
    path: FilePath,
    port: int | None = None,
    *,
    columns: str | Sequence[str] | None = None,
    unit: str | None = None,
    z0: float | None = None,
) -> skrf.Network:
    """Read a reflection sweep from Touchstone or from a text table, going by its content.

    The result is sorted by frequency, with repeated frequencies averaged. Unlike
    ``skrf.Network(path)``, this never unpickles the file.

    Parameters
    ----------
    path : str or path
    port : int, optional
        Which port of a two-port to read. Left out, it is port 1, with a warning.
    columns : str or sequence of str, optional
        For a table whose headings do not say: one name a column, such as ``"f,re,im"``. The names
        are f; re, im, db and mag of S11; r, x and z in Ω; deg or rad for a phase; and - to skip.
    unit : str, optional
        The frequency unit of such a table: Hz, kHz, MHz or GHz.
    z0 : float, optional
        The reference impedance of a table, 50 Ω unless the file states another.
    """
    port = None if port is None else checks.integer("port", port, 1, 9)
    if unit is not None and (unit := str(unit).lower()) not in HERTZ:
        raise InputError(f"the unit {unit!r:.20} is unknown; use Hz, kHz, MHz or GHz")
    z0 = None if z0 is None else reference(z0)
    text = read_text(path, MAX_FILE_BYTES)
    name = os.fspath(path)
    with np.errstate(all="ignore"):
        if not touchstone.is_touchstone(name, text):
            names = columns.split(",") if isinstance(columns, str) else list(columns or ())
            f, s, z0 = table.read(name, text, port, names, unit, z0)
        elif columns or unit or z0:
            raise InputError(
                f"{name} is Touchstone, which states its own columns, unit and z0; leave them out"
            )
        else:
            f, s, z0 = touchstone.read(name, text, port)
    f, s = _tidy(name, f, s)

    import skrf

    frequency = skrf.Frequency.from_f(f, unit="Hz")
    network = skrf.Network(frequency=frequency, s=s.reshape(-1, 1, 1), z0=z0)
    network.name = os.path.basename(name)
    return network


def _tidy(name: str, f: Array, s: Array) -> tuple[Array, Array]:
    wrong = ~(np.isfinite(f) & np.isfinite(s) & (f >= 0))
    if wrong.any():
        raise InputError(
            f"{name}: data row {wrong.argmax() + 1} has a negative frequency or a value out of "
            "range; mend or delete it"
        )
    size = abs(s)
    if np.median(size) > 1.2:
        raise InputError(
            f"{name}: |S11| is mostly far above 1, so this is no antenna's reflection; "
            "check that the file's option line or headings match its numbers"
        )
    if above := np.count_nonzero(size > 1 + 1e-9):
        warn(
            f"{name}: |S11| exceeds 1 at {above} of {f.size} points, "
            f"by up to {size.max() - 1:.2g}; "
            "that is noise or calibration error, and the points are kept"
        )
    distinct, where, counts = np.unique(f, return_inverse=True, return_counts=True)
    mean = (np.bincount(where, s.real) + 1j * np.bincount(where, s.imag)) / counts
    if (spread := abs(s - mean[where]).max()) > 0:
        warn(
            f"{name}: repeated frequencies are averaged; "
            f"their S11 is up to {spread:.2g} from the mean"
        )
    return distinct, mean
