"""The tuning capacitors of an assembly, and the coupling loop that feeds it."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from loopnet.base import checks
from loopnet.base.arrays import Array
from loopnet.base.constants import DEFAULT_CAPACITOR_Q
from loopnet.base.errors import InputError
from loopnet.base.notices import quiet
from loopnet.base.units import engineering
from loopnet.model.assembly import Assembly, solver_of
from loopnet.model.parts import Load
from loopnet.model.ringing import Terminated
from loopnet.model.wire import Vector, Wire, frame_of, inner_radius, is_circle, side_distances

_IN_PLANE = 1e-6
_SHORT = 1.0  # F: a capacitor that is not yet there


class CouplingLoop(NamedTuple):
    """A circle with a port, inside a `main` wire that has none, and in its plane."""

    main: Wire
    feed: Wire
    diameter: float
    clearance: float


def capacitors(assembly: Assembly) -> list[Load]:
    return [load for load in assembly.loads if load.c is not None]


def main_wire(assembly: Assembly, port: int = 0) -> Wire:
    """The wire that a port drives: its own, or the one that its coupling loop lies in."""
    coupling = coupling_of(assembly, port)
    return coupling.main if coupling else _wire_of(assembly, port)


def with_places(assembly: Assembly, count: int = 1) -> Assembly:
    """The assembly with `count` capacitors, as yet shorts, in the wire that each port drives."""
    loads = list(assembly.loads)
    mains = dict.fromkeys(main_wire(assembly, port) for port in range(len(assembly.ports)))
    for number, wire in enumerate(mains):
        taken = [port.angle for port in assembly.ports if port.wire == wire.name][:1]
        step = 2 * math.pi / (count + len(taken))
        for i in range(count):
            name = "tune" if count == 1 else f"tune{i + 1}"
            name += f"_{number + 1}" if number else ""
            loads.append(Load(name, wire.name, sum(taken) + step * (i + len(taken)), c=_SHORT))
    return replace(assembly, loads=loads)


def with_capacitor(assembly: Assembly, c: float | None = None, r: float | None = None) -> Assembly:
    """Set the value or the series resistance of every capacitor; one is added if there is none."""
    if not capacitors(assembly):
        assembly = with_places(assembly)
    changes = {key: value for key, value in (("c", c), ("r", r)) if value is not None}
    loads = [x if x.c is None else replace(x, **changes) for x in assembly.loads]  # type: ignore[arg-type]
    return replace(assembly, loads=loads)


def with_q(assembly: Assembly, q: float = DEFAULT_CAPACITOR_Q, f: float | None = None) -> Assembly:
    """Give every capacitor the resistance of this Q at `f`, which defaults to the resonance."""
    q = checks.quantity("capacitor Q", q, 1, math.inf)
    if f is None and q < math.inf:
        if not (found := solver_of(_first_loop(assembly)).tuned):
            raise InputError("the loop has no resonance to take a Q at; give `capacitor_r`")
        # Rounded, so that the last digits of the solver do not reach the model.
        f = float(f"{found[0].frequency:.9g}")
    loads = [
        x if x.c is None else replace(x, r=1 / (2 * math.pi * (f or 1) * x.c * q))
        for x in assembly.loads
    ]
    return replace(assembly, loads=loads)


def tuning_capacitance(assembly: Assembly, f: float) -> float | None:
    """The value of every capacitor at which port 1's loop resonates at `f`, if there is one."""
    with quiet():
        solver = solver_of(_first_loop(with_capacitor(assembly)))
    ringing = solver.terminated(float(solver.in_range(f)))
    places = [i for i, load in enumerate(solver.loads) if load.c is not None]
    shorts = [replace(load, c=None) for load in solver.loads]
    found = Terminated(ringing.structure, solver.ports, shorts, ringing.shorted)
    return found.tuning_capacitance(f, places)


def tuned(assembly: Assembly, f: float) -> Assembly:
    """The assembly with its capacitors set so that it resonates at `f`."""
    if (c := tuning_capacitance(assembly, f)) is None:
        raise InputError(
            f"no capacitor tunes this loop to {engineering(f, 'Hz')}, which is above its "
            "self-resonance; `tune` lower, use more `capacitors`, or make the loop smaller"
        )
    return with_capacitor(assembly, c=float(f"{c:.11g}"))


def coupling_of(assembly: Assembly, port: int = 0) -> CouplingLoop | None:
    """The coupling loop that holds this port, if it is in one."""
    feed = _wire_of(assembly, port)
    if not is_circle(feed) or any(load.wire == feed.name for load in assembly.loads):
        return None
    fed = {each.wire for each in assembly.ports}
    for main in (wire for wire in assembly.wires if wire.name not in fed):
        x, y, z = frame_of(main) @ np.subtract(feed.center, main.center)
        tilt = math.hypot(*frame_of(main)[:2] @ frame_of(feed)[2])
        if tilt < _IN_PLANE and abs(z) < _IN_PLANE * inner_radius(main):
            radius = inner_radius(feed)
            room = _room(main, complex(x, y)) - radius
            if room > 0:
                radii = (main.wire_diameter + feed.wire_diameter) / 2
                return CouplingLoop(main, feed, 2 * radius, room - radii)
    return None


def with_coupling(
    assembly: Assembly, diameter: float | None = None, clearance: float | None = None
) -> Assembly:
    """Change the size or the clearance of each coupling loop, on its side of the main loop."""
    wires = {wire.name: wire for wire in assembly.wires}
    couplings = [coupling_of(assembly, port) for port in range(len(assembly.ports))]
    if not any(couplings):
        raise InputError("the model has no coupling loop inside a main loop; add one to its file")
    for old in filter(None, couplings):
        x, y, _ = frame_of(old.main) @ np.subtract(old.feed.center, old.main.center)
        size = old.diameter if diameter is None else diameter
        space = old.clearance if clearance is None else clearance
        side = complex(x, y) / math.hypot(x, y) if x or y else -1
        center = coupling_center(old.main, size, old.feed.wire_diameter, space, side)
        wires[old.feed.name] = replace(old.feed, radius=size / 2, center=center)
    return replace(assembly, wires=list(wires.values()))


def largest_coupling(main: Wire, wire_diameter: float, clearance: float) -> float:
    """The diameter of the largest coupling loop that there is room for."""
    return 2 * (_room(main, 0j) - clearance) - main.wire_diameter - wire_diameter


def coupling_center(
    main: Wire, diameter: float, wire_diameter: float, clearance: float, side: complex = -1
) -> Vector:
    """Where a coupling loop lies, towards a `side` of the main loop's plane; angle 0 is 1."""
    diameter = checks.quantity("coupling diameter", diameter, 2e-6, 2e5, "m")
    clearance = checks.quantity("coupling clearance", clearance, 0, 1e5, "m")
    spare = (largest_coupling(main, wire_diameter, clearance) - diameter) / 2
    if spare < 0:
        raise InputError(
            f"a coupling loop of {engineering(diameter, 'm')} does not fit inside the main loop; "
            "make `coupling_diameter` or `coupling_clearance` smaller"
        )
    normals, distances = _walls(main, side)
    facing = (side / normals).real
    ahead = facing > _IN_PLANE
    reach = ((distances - distances.min() + spare)[ahead] / facing[ahead]).min()
    offset = np.array([side.real, side.imag, 0]) * reach @ frame_of(main)
    # To a picometre, so that the same options give the same model by any route.
    x, y, z = (round(float(each), 12) + 0.0 for each in main.center + offset)
    return x, y, z


def _walls(main: Wire, towards: complex) -> tuple[Array, Array]:
    """The outward normals of the inner turn's sides, and their distances; a circle has one."""
    distances = side_distances(main)
    distances = distances - (distances.min() - inner_radius(main))
    if distances.size == 1:
        return np.array([towards / abs(towards) if towards else 1]), distances
    return np.exp(2j * np.pi * np.arange(distances.size) / distances.size), distances


def _room(main: Wire, point: complex) -> float:
    """From a point in the main loop's plane to the centre line of its inner turn."""
    normals, distances = _walls(main, point)
    return float((distances - (point / normals).real).min())


def _wire_of(assembly: Assembly, port: int) -> Wire:
    return next(wire for wire in assembly.wires if wire.name == assembly.ports[port].wire)


def _first_loop(assembly: Assembly) -> Assembly:
    """Port 1's loop without the other ports' loops, whose coupling would split its resonance."""
    own = {assembly.ports[0].wire, main_wire(assembly).name}
    others = {port.wire for port in assembly.ports}
    others |= {main_wire(assembly, port).name for port in range(len(assembly.ports))}
    others -= own
    if not others or not any(load.wire in own for load in capacitors(assembly)):
        return assembly
    with quiet():
        return replace(
            assembly,
            wires=[wire for wire in assembly.wires if wire.name not in others],
            ports=[port for port in assembly.ports if port.wire not in others],
            loads=[load for load in assembly.loads if load.wire not in others],
        )
