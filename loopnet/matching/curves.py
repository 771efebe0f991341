"""A loop that is retuned to each frequency of a band, from one solve."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loopnet.base.arrays import Array
from loopnet.matching.capacitor import Gaps
from loopnet.model.assembly import Assembly, solver_of
from loopnet.model.parts import Port
from loopnet.model.sampling import power as power_in
from loopnet.model.solver import Solver


class Curves(NamedTuple):
    """At each frequency `f`, in SI units; NaN where no capacitor tunes the loop."""

    f: Array
    capacitor: Array
    efficiency: Array
    peak_voltage: Array


def tuning_curves(assembly: Assembly, f: Array, z0: float, q: float, power: float) -> Curves:
    """For a one-port whose loads are all tuning capacitors of this `q`, and an accepted `power`."""
    solver = solver_of(assembly)
    ports = (*solver.ports, *(Port(load.wire, load.angle) for load in solver.loads))
    opened, count = Solver(solver.layout, ports).solve(f), len(solver.loads)
    best = Gaps(opened.z, z0, r=np.zeros(count), q=q).best_reactance()
    ends = np.nan_to_num(best, nan=1)[:, None, None] * (1 / q - 1j)
    inside = -np.linalg.solve(opened.z[:, 1:, 1:] + ends * np.eye(count), opened.z[:, 1:, :1])
    currents = np.concatenate([np.ones((f.size, 1, 1)), inside], axis=1)
    squares = abs(inside[:, :, 0]) ** 2
    accepted = power_in(opened.z.real, currents)[:, 0, 0].real + best / q * squares.sum(axis=1)
    return Curves(
        f=f,
        capacitor=1 / (2 * math.pi * f * best),
        efficiency=power_in(opened.radiation, currents)[:, 0, 0].real / accepted,
        peak_voltage=best * np.sqrt(2 * squares.max(axis=1) * power / accepted),
    )
