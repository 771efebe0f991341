"""The figures that builders ask of a loop, and of a link between two."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from loopnet.base.arrays import Array
from loopnet.base.notices import quiet
from loopnet.model.assembly import Assembly, Model, as_assembly, solver_of
from loopnet.model.parts import Port
from loopnet.model.tuning import main_wire
from loopnet.model.wire import Wire

_LOW = 0.01  # of the self-resonance, where the inductance has risen by 1e-4
_FIRST_RESONANCE = (0.2, 0.7)  # wavelengths, between which a circle has it


class LoopFigures(NamedTuple):
    """One wire alone in free space, seen at its gap, with no loads and no terminal zone.

    The `inductance` in H is that at a hundredth of the `self_resonance` in Hz. `capacitor` is the
    one in F that tunes the wire to each frequency asked for, or NaN where none does.
    """

    wire: str
    inductance: float
    self_resonance: float
    capacitor: Array


class Link(NamedTuple):
    """Port 1 driving port 2.

    `mutual_inductance` in H and `coupling` are those of even currents in the two `wires` at low
    frequency, or NaN if both ports drive one wire. At each frequency, `efficiency` is the most of
    port 1's power that a load on port 2 can take, and `load` is that load in Ω.
    """

    wires: tuple[str, str]
    mutual_inductance: float
    coupling: float
    efficiency: Array
    load: Array


def loop_figures(model: Model, f: Array) -> list[LoopFigures]:
    """For the loop that each port drives, with the capacitor for each of the frequencies `f`."""
    assembly = as_assembly(model)
    wires = dict.fromkeys(main_wire(assembly, port) for port in range(len(assembly.ports)))
    return [_figures(assembly, wire, f) for wire in wires]


def _figures(assembly: Assembly, wire: Wire, f: Array) -> LoopFigures:
    gaps = [part for parts in (assembly.ports, assembly.loads) for part in parts]
    angle = next((part.angle for part in gaps if part.wire == wire.name), 0.0)
    with quiet():
        alone = Assembly([wire], [Port(wire.name, angle)], (), None, assembly.eps_r, assembly.mu_r)
    solver = solver_of(alone)
    wavelength = solver.layout.one_wavelength
    if solver.antenna:
        low, high = (min(each * wavelength, solver.limits[1]) for each in _FIRST_RESONANCE)
        found = [at for at, _ in solver.resonances(low, high)]
    else:
        found = [each.frequency for each in solver.lowest_resonances()]
    resonance = found[0] if found else math.nan
    points = np.append(_LOW * (resonance if found else wavelength / 2), f[~(f >= resonance)])
    per_omega = solver.solve(points).z[:, 0, 0].imag / (2 * np.pi * points)
    capacitor = np.full(f.size, math.nan)
    capacitor[~(f >= resonance)] = 1 / (per_omega * (2 * np.pi * points) ** 2)[1:]
    capacitor[capacitor < 0] = math.nan
    return LoopFigures(wire.name, float(per_omega[0]), resonance, capacitor)


def link(assembly: Assembly, z: Array, f_max: float) -> Link:
    """The link between two ports, from their impedance matrices `z` in a band up to `f_max`."""
    solver = solver_of(assembly)
    wires = [main_wire(assembly, port) for port in (0, 1)]
    mutual = coupling = math.nan
    if wires[0] != wires[1]:
        structure = solver.structure(f_max)
        low = min(_LOW * solver.layout.one_wavelength / 4, f_max)
        even = structure.uniform[[assembly.wires.index(wire) for wire in wires]]
        henries = structure.at(np.array([low])).reactance[0][np.ix_(even, even)] / (2 * np.pi * low)
        mutual = float(henries[0, 1])
        coupling = mutual / math.sqrt(henries[0, 0] * henries[1, 1])
    r11, r22, transfer = z[:, 0, 0].real, z[:, 1, 1].real, z[:, 0, 1]
    with np.errstate(invalid="ignore", divide="ignore"):
        determinant = np.maximum(r11 * r22 - transfer.real**2, 0)
        spare = r11 * r22 + transfer.imag**2
        efficiency = abs(transfer) ** 2 / (np.sqrt(determinant) + np.sqrt(spare)) ** 2
        load = (np.sqrt(determinant * spare) + 1j * transfer.real * transfer.imag) / r11
    names = wires[0].name, wires[1].name
    return Link(names, mutual, coupling, efficiency, load - 1j * z[:, 1, 1].imag)
