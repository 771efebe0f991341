"""Options as shorthand for a model: a dict by the options' Python names, in SI units."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from loopnet.base import checks, units
from loopnet.base.constants import DEFAULT_CAPACITOR_Q, MAX_CORNERS, MAX_LOADS
from loopnet.base.errors import InputError
from loopnet.model import tuning
from loopnet.model.assembly import Assembly, Model
from loopnet.model.keys import FEED_KEYS, LOOP_KEYS, check_keys
from loopnet.model.parts import Port
from loopnet.model.record import from_settings
from loopnet.model.wire import Wire, frame_of, inner_radius

Options = dict[str, Any]

ZONE = ("lt", "ct", "rt")
SIZES = ("radius", "diameter", "perimeter", "rectangle")
TUNING = ("capacitor", "tune", "capacitor_r", "capacitor_q")
# Of each of these groups, one option at most may be given.
ALTERNATIVES = (SIZES, ("psi_min", "gap"), TUNING[:2], TUNING[2:], ("sides", "rectangle"))
_BARE = (*LOOP_KEYS, *FEED_KEYS, "gap")
OPTIONS = (
    *_BARE,
    *SIZES[1:],
    *("sides", "turns", "pitch", "spiral", *TUNING, "capacitors"),
    *("coupling_diameter", "coupling_wire_diameter", "coupling_clearance"),
    *("ground", "height", "flat", "pair", "offset"),
)
_NEEDS = {
    "pitch": ("turns",),
    "spiral": ("turns",),
    "capacitors": ("capacitor", "tune"),
    "capacitor_r": ("capacitor", "tune"),
    "capacitor_q": ("capacitor", "tune"),
    "coupling_wire_diameter": ("coupling_diameter",),
    "coupling_clearance": ("coupling_diameter",),
    "ground": ("height",),
    "height": ("ground",),
    "offset": ("pair",),
}
_COUPLING_WIRE = 1 / 75  # of the main loop's radius, unless its own wire is thinner
_THICKEST = 1 / 15  # of the coupling loop's diameter, which keeps it a thin wire after rounding


def given(options: Mapping[str, Any]) -> Options:
    """The options less those that say nothing, checked against each other."""
    values = {k: v for k, v in options.items() if v is not None and v is not False}
    check_keys(values, OPTIONS, ())
    for group in ALTERNATIVES:
        if len(both := [key for key in group if key in values]) > 1:
            raise InputError(f"`{both[0]}` and `{both[1]}` say the same; give only one")
    return values


def build(options: Mapping[str, Any]) -> Model:
    """The model that the options describe: an Antenna if it is one bare circle."""
    values = given(options)
    if not any(key in values for key in SIZES):
        raise InputError("the radius is missing; give `radius` or `diameter`, or a `model`")
    if "wire_diameter" not in values:
        raise InputError("the wire diameter is missing; give `wire_diameter`, or a `model`")
    for key, needed in _NEEDS.items():
        if key in values and not any(each in values for each in needed):
            raise InputError(f"`{key}` needs {' or '.join(f'`{k}`' for k in needed)}; give it too")
    if "diameter" in values:
        values["radius"] = checks.number("diameter", values.pop("diameter"), 2e-6, 2e5, "m") / 2
    if "perimeter" in values:
        values["radius"] = _radius_of(values.pop("perimeter"), values.get("sides"))
    if values.get("turns", 1) == 1:
        values = {k: v for k, v in values.items() if k not in ("turns", "pitch", "spiral")}
    if values.keys() <= {*_BARE, "flat"}:
        return from_settings(values)
    assembly = _wired(values)
    if "capacitor" in values or "tune" in values:
        count = checks.integer("capacitors", values.get("capacitors", 1), 1, MAX_LOADS // 2)
        assembly = with_tuning(tuning.with_places(assembly, count), values, fresh=True)
    return assembly


def with_tuning(assembly: Assembly, values: Options, *, fresh: bool) -> Assembly:
    """Apply the options of `TUNING`. Capacitors that are `fresh` have no resistance to keep."""
    f = None
    if "tune" in values:
        f = checks.number("tune", values["tune"], 1e-3, 1e15, "Hz")
        assembly = tuning.tuned(assembly, f)
    assembly = tuning.with_capacitor(assembly, values.get("capacitor"), values.get("capacitor_r"))
    if "capacitor_q" in values or (fresh and "capacitor_r" not in values):
        assembly = tuning.with_q(assembly, values.get("capacitor_q", DEFAULT_CAPACITOR_Q), f)
    return assembly


def parse_rectangle(text: str) -> tuple[float, float]:
    """Read WxH, as in ``80mmx50mm``; in ``80x50mm`` the unit serves both."""
    sides = text.replace("×", "x").replace("X", "x").replace("*", "x").split("x")
    if len(sides) != 2:
        raise InputError(f"{text!r:.40} is not a rectangle; write it like 80mmx50mm or 80x50mm")
    width, height = (side.strip() for side in sides)
    if units.suffix_of(width) == "":
        width += units.suffix_of(height) or ""
    return units.parse(width, "m"), units.parse(height, "m")


def default_coupling_wire(main: Wire, diameter: float = math.inf) -> float:
    """The coupling loop's wire diameter, and its clearance, where none is given."""
    usual = min(_COUPLING_WIRE * inner_radius(main), _THICKEST * diameter)
    return min(main.wire_diameter, float(f"{usual:.1g}"))


def _radius_of(perimeter: float, sides: int | None) -> float:
    perimeter = checks.number("perimeter", perimeter, 1e-5, 6e5, "m")
    if sides is None:
        return perimeter / (2 * math.pi)
    sides = checks.integer("sides", sides, 3, MAX_CORNERS)
    return perimeter / (2 * sides * math.tan(math.pi / sides))


def _wired(values: Options) -> Assembly:
    """The wires and their ports."""
    is_coupled = "coupling_diameter" in values
    metal = {key: values[key] for key in ("conductivity", "psi_min", "gap") if key in values}
    keys = ("radius", "wire_diameter", "terms", "sides", "rectangle", "turns", "pitch", "spiral")
    shape = {key: values[key] for key in keys if key in values}
    if "ground" in values:
        shape["center"] = (0, 0, checks.number("height", values["height"], -1e6, 1e6, "m"))
        if "flat" not in values:
            # The feed is at the bottom: angle 0 is the port, or the capacitor opposite it.
            shape |= {"axis": (0, 1, 0), "start": (0, 0, 1 if is_coupled else -1)}
            if "rectangle" in shape:
                shape["rectangle"] = shape["rectangle"][::-1]
    wires = [main := Wire("main", **shape, **metal)]
    if is_coupled:
        diameter = checks.number("coupling diameter", values["coupling_diameter"], 2e-6, 2e5, "m")
        thickness = values.get("coupling_wire_diameter", default_coupling_wire(main, diameter))
        thickness = checks.number("coupling wire diameter", thickness, 1e-9, 1e3, "m")
        clearance = values.get("coupling_clearance", thickness)
        center = tuning.coupling_center(main, diameter, thickness, clearance)
        place: Options = {"center": center, "axis": main.axis, "start": main.start}
        terms = main.terms if main.turns == 1 else None
        wires.append(Wire("feed", diameter / 2, thickness, terms=terms, **place, **metal))
    ports = [Port(wires[-1].name, **{key: values[key] for key in ZONE if key in values})]
    if "pair" in values:
        along, aside = (
            checks.number(k, values.get(k, 0), -1e6, 1e6, "m") for k in ("pair", "offset")
        )
        shift = along * frame_of(main)[2] + np.array([aside, 0, 0])
        wires += [
            replace(
                wire, name=f"{wire.name}_2", center=tuple((wire.center + shift).round(12) + 0.0)
            )
            for wire in wires
        ]
        ports.append(replace(ports[0], wire=wires[-1].name))
    medium = {key: values[key] for key in ("eps_r", "mu_r") if key in values}
    return Assembly(wires, ports, ground=values.get("ground"), **medium)
