"""A circuit's errors against its tolerance, and the impedance that they are errors of."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from loopnet.base.arrays import Array
from loopnet.report.plots import canvas
from loopnet.report.plots.antenna import title
from loopnet.report.plots.canvas import BLUE, GREY, ORANGE, RED
from loopnet.synthesis import accuracy
from loopnet.synthesis.design import Design
from loopnet.synthesis.result import Circuit, design_of

_WIDE_BAND = 30  # the ratio of its ends, above which the axis is logarithmic
_BELOW, _ABOVE = 1e-3, 20  # the room below the tolerance, and above the errors for the legend


def figure(circuit: Circuit) -> Figure:
    design = design_of(circuit)
    heading = title(f"Circuit of {len(circuit.elements)} elements", design.model)
    result, (errors, impedance) = canvas.panels(heading, 2, 1)
    pairs = _comparisons(design)
    _errors(errors, design, pairs)
    _impedance(impedance, design, *pairs[-1])
    return result


def draw(circuit: Circuit, axes: Axes) -> None:
    design = design_of(circuit)
    _errors(axes, design, _comparisons(design))


def _comparisons(design: Design) -> list[tuple[Array, Array]]:
    return design.comparisons(design.frequencies, design.netlist.impedance(design.frequencies))


def _errors(axes: Axes, design: Design, pairs: list[tuple[Array, Array]]) -> None:
    f = design.frequencies
    in_z = [accuracy.relative_errors(z, exact) for z, exact in pairs]
    in_r = [accuracy.relative_errors(z.real, exact.real) for z, exact in pairs]
    curves = [(in_z, BLUE, "error in Z"), (in_r, ORANGE, "error in R")]
    if len(design.netlist.ports) > 1:
        curves.append(([accuracy.transfer_errors(*pair) for pair in pairs], GREY, "in a transfer"))
    for errors, colour, label in curves:
        axes.plot(f, np.max(errors, axis=0), _style(f), color=colour, label=label)
    tolerance = design.tolerance
    axes.axhline(tolerance, color=RED, linestyle="--", label=f"tolerance {tolerance:g}")
    top = max(tolerance, design.error, design.transfer_error)
    axes.set(ylabel="Relative error", ylim=(_BELOW * tolerance, _ABOVE * top), yscale="log")
    axes.legend(ncols=2, loc="upper left", fontsize="small")
    _frequency_axis(axes, f)


def _impedance(axes: Axes, design: Design, z: Array, exact: Array) -> None:
    f, has_transfer = design.frequencies, z.shape[-1] > 1
    first = "11" if has_transfer else ""
    curves = [(abs, 0, BLUE, f"|Z{first}|"), (np.real, 0, ORANGE, f"R{first}")]
    if has_transfer:
        curves.append((abs, 1, GREY, "|Z21|"))
    for part, port, colour, name in curves:
        theory, found = (abs(part(values[:, port, 0])) for values in (exact, z))
        wide = {"linewidth": 4, "markersize": 12, "alpha": 0.3}
        axes.plot(f, theory, _style(f), color=colour, label=f"{name}, theory", **wide)
        axes.plot(f, found, _style(f), color=colour, linewidth=1, label=f"{name}, circuit")
    label = "Impedance, with the loads put back" if design.expose else "Impedance"
    canvas.quantity_axis(axes, label, "Ω", "log")
    axes.legend(ncols=len(curves), loc="best", fontsize="small")
    _frequency_axis(axes, f)


def _style(f: Array) -> str:
    return "-" if f[-1] > f[0] else "o"


def _frequency_axis(axes: Axes, f: Array) -> None:
    canvas.frequency_axis(axes, f, logarithmic=f[-1] > _WIDE_BAND * f[0])
