"""What a source or a network sees of its antenna, and where the power that it delivers goes."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from loopnet.base.arrays import Array
from loopnet.base.notices import quiet
from loopnet.model.assembly import Assembly, Model, solver_of
from loopnet.model.parts import load_impedance
from loopnet.model.tuning import capacitors, coupling_of


class Terminals(NamedTuple):
    """The antenna at one frequency, with 1 A RMS into port 1 and its other ports open.

    Each power in W is then also that share of the resistance in Ω. `wire` includes R_T. The
    current is RMS, in the wire behind the terminal zone. Each load has its RMS current, and the
    RMS voltage across its capacitor, or across the whole of it if it has none.
    """

    impedance: complex
    radiated: float
    wire: float
    ground: float
    feed_current: float
    load_currents: tuple[float, ...]
    load_voltages: tuple[float, ...]


@lru_cache(maxsize=512)  # every topology of a tuning table asks for the same frequencies
def terminals_of(antenna: Model, f: float) -> Terminals:
    """The antenna at a frequency that has been checked."""
    solver, point = solver_of(antenna), np.array([f])
    response = solver.solve(point)
    currents = abs(response.current[0, :, 0])
    in_loads = currents[len(solver.ports) :]
    ohms = [
        1 / (2 * math.pi * f * load.c) if load.c else abs(load_impedance(load, point)[0])
        for load in solver.loads
    ]
    return Terminals(
        impedance=complex(response.z[0, 0, 0]),
        radiated=response.share("radiation").item(),
        wire=response.share("wire").item(),
        ground=response.share("ground").item(),
        feed_current=float(currents[0]),
        load_currents=tuple(in_loads.tolist()),
        load_voltages=tuple((in_loads * ohms).tolist()),
    )


def port_impedance(antenna: Model, f: Array) -> Array:
    """The impedance of port 1 with the others open, at frequencies that have been checked."""
    return solver_of(antenna).solve(f.ravel()).z[:, 0, 0].reshape(f.shape)[()]


def loop_current(antenna: Model, f: float) -> float:
    """The current at the feed for 1 A into port 1.

    Behind a coupling loop it is the main loop's, midway between its capacitors, where it peaks.
    """
    terminals = terminals_of(antenna, f)
    if not isinstance(antenna, Assembly) or (coupling := coupling_of(antenna)) is None:
        return terminals.feed_current
    name = coupling.main.name
    gaps = [load.angle for load in capacitors(antenna) if load.wire == name] or [0.0]
    with quiet():
        per_volt = antenna.current(gaps[0] + math.pi / len(gaps), f, wire=name)
    return float(abs(per_volt * terminals.impedance))
