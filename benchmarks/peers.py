"""Netlists of the paper's example: loopnet beside scikit-rf's VectorFitting at many settings."""

import re
import tempfile
import time
import warnings
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from skrf.vectorFitting import VectorFitting

from loopnet import Antenna, synthesize

from cases import EXAMPLE, dense_band
from simulators import ngspice_pulse
from timing import Rows, median_time, seconds

ANTENNA, BAND = Antenna(EXAMPLE), (EXAMPLE.f_max / 1000, EXAMPLE.f_max)
F = dense_band(ANTENNA, *BAND)
Z = ANTENNA.impedance(F)


class Model(NamedTuple):
    netlist: str
    z: np.ndarray
    passive: bool
    took: float

    @property
    def elements(self) -> int:
        return len(re.findall("^[A-Z]", self.netlist, re.MULTILINE))

    @property
    def z_error(self) -> float:
        return abs(self.z / Z - 1).max()

    @property
    def r_error(self) -> float:
        return abs(self.z.real / Z.real - 1).max()

    def row(self, name: str) -> list[str]:
        transient = median_time(lambda: ngspice_pulse(self.netlist, BAND[1], 5000, None), 5)
        errors = [f"{error:.1e}" for error in (self.z_error, self.r_error)]
        times = [seconds(transient), seconds(self.took)]
        return [name, str(self.elements), *errors, "yes" if self.passive else "no", *times]


def _ours(tolerance: float) -> Model:
    circuit = synthesize(ANTENNA, *BAND, tolerance)
    took = median_time(lambda: synthesize(ANTENNA, *BAND, tolerance), 3)
    return Model(circuit.to_spice(), circuit.impedance(F), circuit.passive, took)


def _as_model(fitting: VectorFitting, z0: float, took: float) -> Model:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fit.sp")
        fitting.write_spice_subcircuit_s(str(path), "loop", create_reference_pins=True)
        netlist = path.read_text()
    s = fitting.get_model_response(0, 0, F)
    return Model(netlist, z0 * (1 + s) / (1 - s), fitting.is_passive(), took)


def _vector_fits() -> Iterator[Model]:
    """A fit at each setting, and where that is not passive, the same with passivity enforced."""
    methods = [("auto_fit", {"target_error": target}) for target in (1e-2, 1e-4, 1e-6)]
    methods += [
        ("vector_fit", {"n_poles_real": real, "n_poles_cmplx": pairs, "init_pole_spacing": spacing})
        for real, pairs, spacing in product(range(4), range(2, 11), ["lin", "log"])
    ]
    grids = [np.linspace(*BAND, 400), np.union1d(np.geomspace(*BAND, 200), np.linspace(*BAND, 200))]
    for (method, settings), z0, f, dc in product(methods, [50, 377], grids, [False, True]):
        fitting = VectorFitting(ANTENNA.to_network(f, z0))
        start = time.perf_counter()
        with warnings.catch_warnings(action="ignore"), suppress(ValueError):  # a setting that fails
            getattr(fitting, method)(enforce_dc=dc, **settings)
            took = time.perf_counter() - start
            yield (model := _as_model(fitting, z0, took))
            if not model.passive and model.z_error < 1e-2:
                start, forced = time.perf_counter(), deepcopy(fitting)
                forced.passivity_enforce()
                yield _as_model(forced, z0, took + time.perf_counter() - start)


def rows() -> Rows:
    yield ["Model", "Elements", "Error in Z", "Error in R", "Passive", "Transient", "Made in"]
    for tolerance in (1e-3, 1e-5):
        yield _ours(tolerance).row(f"loopnet at {tolerance:.0e}")
    fits = list(_vector_fits())
    close = [each for each in fits if each.z_error <= 1e-3]
    choices = {
        "smallest with Z within 1e-3": (close, "elements"),
        "smallest passive with Z within 1e-3": ([m for m in close if m.passive], "elements"),
        "smallest with Z and R within 1e-3": ([m for m in close if m.r_error <= 1e-3], "elements"),
        "best Z": (fits, "z_error"),
        "best R": (fits, "r_error"),
    }
    for name, (models, key) in choices.items():
        best = min(models, key=lambda m, key=key: (getattr(m, key), m.r_error), default=None)
        yield best.row(f"VectorFitting, {name}") if best else [f"VectorFitting, {name}", "none"]
    share = f"{sum(each.passive for each in close)} of {len(close)}"
    yield [f"VectorFitting, those of {len(fits)} models with Z within 1e-3", "", "", "", share]
