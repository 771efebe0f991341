"""The matched antenna: its VSWR and Smith chart, and its tuning curves."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from loopnet.base.arrays import Array
from loopnet.base.networks import reflection
from loopnet.base.notices import quiet
from loopnet.base.units import engineering, span
from loopnet.matching.margins import VSWR_2, vswr
from loopnet.matching.parts import UNIT
from loopnet.matching.solution import Solution
from loopnet.matching.summary import ratio_text, variant_text
from loopnet.matching.tuning import Matches, Tuning, around, matches_of, peak_voltage
from loopnet.model.assembly import as_antenna
from loopnet.report.match_tables import variants, varied
from loopnet.report.plots import canvas, drawing
from loopnet.report.plots.canvas import BLUE, GREY, ORANGE, RED

_HIGHEST_VSWR = 8
_WIDE_BAND = 10  # the ratio from which frequency is on a logarithmic axis


def figure(found: Matches | Sequence[Solution]) -> Figure:
    """For a band the tuning curves; the VSWR and Smith chart; and an assembly, to scale."""
    _, chosen, tuning = matches_of(found)
    is_drawn = as_antenna(chosen.antenna) is None
    rows = (3 if tuning else 1) + is_drawn
    band = span(tuning.f[0], tuning.f[-1]) if tuning else engineering(chosen.frequency, "Hz", 6)
    made, axes = canvas.panels(f"Match for {band}: {chosen.topology}", rows, 2)
    if is_drawn:
        grid = axes[0].get_gridspec()
        assert grid is not None
        for spare in (axes.pop(), axes.pop()):
            spare.remove()
        drawing.draw(chosen.antenna, made.add_subplot(grid[-1, :]))
    if tuning:
        _values(axes[0], chosen, tuning)
        _across(
            axes[1], tuning, peak_voltage, f"Peak voltage at {engineering(chosen.power, 'W')}", "V"
        )
        _across(axes[2], tuning, lambda row: 100 * row.efficiency, "Efficiency (%)")
        if chosen.via == "l-section":
            _across(axes[3], tuning, lambda row: row.bandwidth or math.nan, "VSWR 2 band", "Hz")
        else:
            _across(axes[3], tuning, lambda row: row.vswr, "VSWR when tuned")
    _response(axes[-2], chosen)
    _smith(axes[-1], chosen)
    return made


def draw(found: Matches | Sequence[Solution], axes: Axes) -> None:
    """The VSWR of each solution around its frequency, or for a band the parts across it."""
    solutions, chosen, tuning = matches_of(found)
    if tuning:
        _values(axes, chosen, tuning)
    elif len(solutions) == 1:
        _response(axes, chosen)
    else:
        f = max(map(around, solutions), key=np.ptp)
        for each in solutions:
            label = f"{each.number}: {each.topology}, VSWR {ratio_text(each)}"
            axes.plot(f, vswr(_s11(each, f)), label=label)
        _vswr_axes(axes, f, chosen.frequency)
        axes.legend(loc="upper center", fontsize=8)


def _s11(solution: Solution, f: Array) -> Array:
    with quiet():
        return reflection(solution.impedance(f), solution.z0)


def _traces(solution: Solution) -> list[tuple[Solution, str]]:
    """Each variant with its colour: the one to build is blue."""
    colours = {solution: ORANGE, solution.exact: GREY, solution.trimmed: BLUE}
    return [(each, colours[each]) for each in variants(solution)]


def _response(axes: Axes, solution: Solution) -> None:
    f = around(solution)
    for each, colour in _traces(solution):
        which = variant_text(each) if solution.series else engineering(each.frequency, "Hz", 7)
        axes.plot(f, vswr(_s11(each, f)), color=colour, label=f"{which}: VSWR {ratio_text(each)}")
    _vswr_axes(axes, f, solution.frequency)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, fontsize=9)


def _vswr_axes(axes: Axes, f: Array, centre: float) -> None:
    axes.axhline(2, color=RED, linestyle="--", linewidth=0.8)
    axes.axvline(centre, color=GREY, linewidth=0.8)
    axes.set(ylabel="VSWR", ylim=(1, _HIGHEST_VSWR))
    canvas.frequency_axis(axes, f)


def _smith(axes: Axes, solution: Solution) -> None:
    f = around(solution)
    canvas.smith(axes, solution.z0.real)
    if reactance := solution.z0.imag:
        title = f"Smith chart of Z {reactance:+g}j Ω, the source's reactance added"
        axes.set_title(title, fontsize=10)
    for each, colour in _traces(solution):
        s = _s11(each, f)
        axes.plot(s.real, s.imag, color=colour)
    circle = VSWR_2 * np.exp(1j * np.linspace(0, 2 * np.pi, 100))
    axes.plot(circle.real, circle.imag, "--", color=RED, linewidth=0.8, label="VSWR 2")
    canvas.mark_ends(axes, f, _s11(solution.trimmed, f))


def _values(axes: Axes, solution: Solution, tuning: Tuning) -> None:
    for i, name in varied(solution):
        values = [row.parts[i].value if row else math.nan for row in tuning.rows]
        axes.plot(tuning.f, values, "o-", markersize=3, label=name)
    units = {UNIT[part.kind] for part in solution.parts}
    has_values = any(tuning.rows) and bool(units)
    label, unit = ("Value", units.pop()) if len(units) == 1 else ("Value (F or H)", "")
    canvas.quantity_axis(axes, label, unit, "log" if has_values else "linear")
    _band_axis(axes, tuning.f)
    if has_values:
        axes.legend()


def _across(
    axes: Axes, tuning: Tuning, of: Callable[[Solution], float], label: str, unit: str = ""
) -> None:
    values = [of(row) if row else math.nan for row in tuning.rows]
    axes.plot(tuning.f, values, "o-", markersize=3, color=BLUE)
    if unit:
        canvas.quantity_axis(axes, label, unit)
    axes.set_ylabel(label)
    _band_axis(axes, tuning.f)


def _band_axis(axes: Axes, f: Array) -> None:
    canvas.frequency_axis(axes, f, logarithmic=f[-1] >= _WIDE_BAND * f[0])
