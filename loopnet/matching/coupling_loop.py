"""The coupling loop that matches a tuned loop, or over a band gives the least worst VSWR."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from loopnet.base import checks
from loopnet.base.arrays import Array
from loopnet.base.errors import RequirementError
from loopnet.base.notices import quiet, warn
from loopnet.base.units import engineering, span
from loopnet.matching.capacitor import gaps_of, tuning_loads
from loopnet.model import tuning
from loopnet.model.assembly import Assembly, Model, as_assembly, solver_of
from loopnet.model.describe import options_of
from loopnet.model.shorthand import ZONE, build, default_coupling_wire
from loopnet.model.wire import Wire, frame_of, inner_radius, place_of

_FIRST = 0.2  # of the room inside the main loop: the builders' rule, from which the search starts
_SMALLEST = 4  # wire diameters, below which a circle is hardly a loop
_LARGEST = 0.9  # of the room
_SLOPE = 3.0  # of ln(coupling) over ln(diameter), for the first step
_LONGEST_STEP = 0.9  # nepers
_CLOSE_ENOUGH = 5e-5  # in ln(VSWR)
_MATCHED = 1e-3  # the same, for a search that can go no further
_MOST_TRIALS = 25


def with_coupling_loop(
    model: Model, wire_diameter: float | None = None, clearance: float | None = None
) -> Assembly:
    """The model with a coupling loop of a likely size at port 1.

    The wire and the clearance default to those of the coupling loop that the model has, if any.
    """
    assembly = as_assembly(model)
    main, old = tuning.main_wire(assembly), tuning.coupling_of(assembly)
    if wire_diameter is None:
        wire_diameter = old.feed.wire_diameter if old else default_coupling_wire(main)
    wire_diameter = checks.quantity("coupling wire diameter", wire_diameter, 1e-9, 1e3, "m")
    if clearance is None:
        clearance = round(old.clearance, 12) if old else wire_diameter
    clearance = checks.quantity("coupling clearance", clearance, 0, 1e5, "m")
    low, high = _diameters(main, wire_diameter, clearance)
    diameter = _rounded(max(high * _FIRST / _LARGEST, low))
    if not old and any(getattr(assembly.ports[0], key) for key in ZONE):
        warn(
            "the terminal zone is taken to be at the coupling loop's port; "
            "the resistance of the main loop's joints belongs in `capacitor_r`"
        )
    with quiet():
        if (options := options_of(model)) is not None:
            sizes = {"diameter": diameter, "wire_diameter": wire_diameter, "clearance": clearance}
            return as_assembly(build(options | {f"coupling_{k}": v for k, v in sizes.items()}))
        return _with_feed(assembly, diameter, wire_diameter, clearance)


def _with_feed(assembly: Assembly, diameter: float, thickness: float, clearance: float) -> Assembly:
    """Place the coupling loop in an assembly that no options describe."""
    main, old = tuning.main_wire(assembly), tuning.coupling_of(assembly)
    port = assembly.ports[0]
    if old:
        x, y, _ = frame_of(main) @ np.subtract(old.feed.center, main.center)
    else:
        if not tuning_loads(assembly):  # the capacitor takes the port's gap
            gap = tuning.with_places(assembly).loads[len(assembly.loads)]
            gap = replace(gap, angle=port.angle)
        else:
            gap = tuning_loads(assembly)[0]
        x, y, _ = frame_of(main) @ (main.center - place_of(main, gap.angle)[0])
    side = cmath.exp(1j * math.atan2(y, x)) if x or y else -1
    center = tuning.coupling_center(main, diameter, thickness, clearance, side)
    sizes = {"radius": diameter / 2, "wire_diameter": thickness, "center": center}
    if old:
        feed = replace(old.feed, **sizes)  # type: ignore[arg-type]
        return replace(assembly, wires=[feed if x is old.feed else x for x in assembly.wires])
    feed = Wire(
        f"{main.name[:19]}_feed",
        conductivity=main.conductivity,
        axis=main.axis,
        start=tuple(np.array([-side.real, -side.imag, 0]) @ frame_of(main)),
        psi_min=main.psi_min,
        **sizes,  # type: ignore[arg-type]
    )
    return replace(
        assembly,
        wires=[*assembly.wires, feed],
        ports=[replace(port, wire=feed.name, angle=0), *assembly.ports[1:]],
        loads=assembly.loads if gap in assembly.loads else [*assembly.loads, gap],
    )


def sized(assembly: Assembly, f: Array, source: complex, q: float | None) -> Assembly:
    """The assembly with its coupling loop resized for the least worst VSWR at the frequencies.

    The worst of the loose couplings is then as bad as the worst of the tight ones. Each trial
    diameter takes one solve, and the capacitor is tuned for each frequency.
    """
    first = tuning.coupling_of(assembly)
    assert first is not None
    clearance = round(first.clearance, 12)
    bounds = _diameters(first.main, first.feed.wire_diameter, clearance)
    tried: dict[float, Array] = {}

    def imbalance(diameter: float) -> float:
        with quiet():
            trial = tuning.with_coupling(assembly, diameter, clearance)
        coupling = gaps_of(trial, solver_of(trial).in_range(f), source, q).coupling()
        if np.isnan(coupling).all():
            raise RequirementError(cannot_tune(f))
        tried[diameter] = coupling[~np.isnan(coupling)]
        return float(tried[diameter].max() + tried[diameter].min()) / 2

    diameter = _zero(imbalance, first.diameter, bounds)
    loosest, tightest = tried[diameter].min(), tried[diameter].max()
    if loosest > _MATCHED or tightest < -_MATCHED:
        raise RequirementError(_none_fits(diameter, bounds, float(min(tried[diameter], key=abs))))
    return tuning.with_coupling(assembly, diameter, clearance)


def cannot_tune(f: Array) -> str:
    return (
        f"no capacitor tunes this loop at {span(f.min(), f.max())}, above its self-resonance; "
        "make the loop smaller, use more `capacitors`, or match it with `via=l-section`"
    )


def _diameters(main: Wire, wire_diameter: float, clearance: float) -> tuple[float, float]:
    """The smallest and the largest coupling loop that is tried."""
    low = _SMALLEST * wire_diameter
    high = _LARGEST * tuning.largest_coupling(main, wire_diameter, clearance)
    if high <= low:
        raise RequirementError(
            f"the {engineering(2 * inner_radius(main), 'm')} inside the main loop leave no room "
            "for a coupling loop; make `coupling_wire_diameter` or `coupling_clearance` smaller"
        )
    return _rounded(low), _rounded(high)


def _rounded(diameter: float) -> float:
    return float(f"{diameter:.6g}")


def _zero(function: Callable[[float], float], start: float, bounds: tuple[float, float]) -> float:
    """The diameter within `bounds` at which a rising `function` is nearest to zero.

    Values cost a solve each, and are nearly straight in ln(diameter). So this takes secant steps
    from the start, where a library's bracketing method would begin with the two bounds.
    """
    values: dict[float, float] = {}
    diameter, slope = start, _SLOPE
    while diameter not in values and len(values) < _MOST_TRIALS:
        value, before = function(diameter), list(values)[-1:]
        values[diameter] = value
        if abs(value) < _CLOSE_ENOUGH:
            break
        for other in before:
            slope = max((value - values[other]) / math.log(diameter / other), 0.1)
        step = min(max(-value / slope, -_LONGEST_STEP), _LONGEST_STEP)
        diameter = min(max(diameter * math.exp(step), bounds[0]), bounds[1])
        loose = max((each for each in values if values[each] < 0), default=0)
        tight = min((each for each in values if values[each] > 0), default=0)
        if 0 < loose < tight and not loose < diameter < tight:
            diameter = math.sqrt(loose * tight)
        diameter = _rounded(diameter)
    return min(values, key=lambda each: abs(values[each]))


def _none_fits(diameter: float, bounds: tuple[float, float], coupling: float) -> str:
    result = f"{engineering(diameter, 'm')}, gives a VSWR of {math.exp(abs(coupling)):.3g}"
    other = "or match it with `via=l-section`"
    if diameter == bounds[0]:
        return (
            f"no coupling loop is loose enough: the smallest that its wire allows, {result}; "
            f"make `coupling_clearance` larger or `coupling_wire_diameter` smaller, {other}"
        )
    best = "the largest that fits" if diameter == bounds[1] else "the best"
    return (
        f"no coupling loop matches this loop: {best}, {result}; "
        f"lower the losses or `coupling_clearance`, {other}"
    )
