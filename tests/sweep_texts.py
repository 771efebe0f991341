"""A small sweep, and the means to write it as text and to read it back."""

from pathlib import Path

import numpy as np
import pytest

from loopnet import read_measurement

F = np.array([1e6, 2.5e6, 30e6, 425.5e6])
Z = np.array([0.25 + 8.5j, 3.5 + 420.25j, 900.5 - 1300.75j, 120.5 - 95.25j])
S = (Z - 50) / (Z + 50)
DB, DEGREES = 20 * np.log10(abs(S)), np.angle(S, deg=True)


def rows(*columns, separator=" "):
    lines = zip(*np.broadcast_arrays(*columns), strict=True)
    return "".join(separator.join(repr(float(cell)) for cell in line) + "\n" for line in lines)


def csv(*columns):
    return rows(*columns, separator=",")


def pair(values, form):
    size = 20 * np.log10(abs(values)) if form == "DB" else abs(values)
    return (values.real, values.imag) if form == "RI" else (size, np.angle(values, deg=True))


def read(content, name="sweep.dat", **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_measurement(name, **options)


def assert_is_the_sweep(network):
    assert network.nports == 1
    assert network.f == pytest.approx(F, rel=1e-12)
    assert network.z[:, 0, 0] == pytest.approx(Z, rel=1e-8)
