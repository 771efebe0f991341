"""Where the coupling loop and the tuning capacitors go in a model that may have neither."""

from __future__ import annotations

import cmath
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from loopnet.base.notices import quiet
from loopnet.matching.capacitor import tuning_loads
from loopnet.model import tuning
from loopnet.model.assembly import Assembly, Model, as_assembly
from loopnet.model.describe import options_of
from loopnet.model.shorthand import Options, build
from loopnet.model.wire import Wire, frame_of, place_of

_SIZES = ("diameter", "wire_diameter", "clearance")


class Feed(NamedTuple):
    """A coupling loop's sizes in m. Without a length, its gap has the angle of the main loop's."""

    diameter: float
    wire_diameter: float
    clearance: float
    gap: float | None


def with_capacitors(assembly: Assembly) -> Assembly:
    """The assembly with a tuning capacitor, as yet of any value, if it has none."""
    if tuning_loads(assembly):
        return assembly
    with quiet():
        placed = tuning.with_places(assembly)
        added = [x for x in tuning_loads(placed) if x not in assembly.loads]
        return replace(assembly, loads=[*assembly.loads, *added])


def with_feed(model: Model, feed: Feed) -> Assembly:
    """The model with this coupling loop at port 1, just as options would give it, if they can."""
    if (options := options_of(model)) is None:
        fed = _placed(as_assembly(model), feed)
    else:
        sizes = {f"coupling_{key}": getattr(feed, key) for key in _SIZES}
        fed = with_capacitors(as_assembly(build(options | sizes)))
    if feed.gap is None:
        return fed
    couplings = [tuning.coupling_of(fed, port) for port in range(len(fed.ports))]
    feeds = [each.feed for each in couplings if each and each.diameter == feed.diameter]
    gap: Options = {"psi_min": None, "gap": feed.gap}
    return replace(fed, wires=[replace(x, **gap) if x in feeds else x for x in fed.wires])


def _placed(assembly: Assembly, feed: Feed) -> Assembly:
    """A coupling loop stays on its side of the main loop; a new one lies opposite the capacitor."""
    main, port = tuning.main_wire(assembly), assembly.ports[0]
    loads = assembly.loads
    if old := tuning.coupling_of(assembly):
        outwards = np.subtract(old.feed.center, main.center)
    else:
        if not tuning_loads(assembly):  # the capacitor takes the port's gap
            loads = (*loads, replace(tuning_loads(with_capacitors(assembly))[0], angle=port.angle))
        angle = next(x.angle for x in loads if x.wire == main.name and x.c is not None)
        outwards = main.center - place_of(main, angle)[0]
    x, y, _ = frame_of(main) @ outwards
    side = cmath.exp(1j * math.atan2(y, x)) if x or y else -1
    center = tuning.coupling_center(main, feed.diameter, feed.wire_diameter, feed.clearance, side)
    sizes: Options = {"radius": feed.diameter / 2, "wire_diameter": feed.wire_diameter}
    if old:
        resized = replace(old.feed, center=center, **sizes)
        wires = [resized if each is old.feed else each for each in assembly.wires]
        return with_capacitors(replace(assembly, wires=wires))
    new = Wire(
        f"{main.name[:19]}_feed",
        conductivity=main.conductivity,
        center=center,
        axis=main.axis,
        start=tuple(np.array([-side.real, -side.imag, 0]) @ frame_of(main)),
        psi_min=main.psi_min,
        **sizes,
    )
    return replace(
        assembly,
        wires=[*assembly.wires, new],
        ports=[replace(port, wire=new.name, angle=0), *assembly.ports[1:]],
        loads=loads,
    )
