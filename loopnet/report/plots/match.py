"""The matched antenna: its VSWR and Smith chart, its tuning curves, and its schematic."""

import numpy as np
import schemdraw
from matplotlib.figure import Figure
from schemdraw import elements

from loopnet.base.arrays import Array
from loopnet.base.networks import reflection
from loopnet.base.notices import quiet
from loopnet.base.units import complex_ohms, engineering
from loopnet.matching.margins import vswr
from loopnet.matching.solution import UNIT, Part, Solution
from loopnet.matching.tuning import Tuning
from loopnet.report.plots import canvas
from loopnet.report.plots.canvas import BLUE, GREY, ORANGE, RED


def _reflection(solution: Solution, f: Array) -> Array:
    with quiet():
        return reflection(solution.impedance(f), solution.z0)


def response(solution: Solution, f: Array, tuning: Tuning | None) -> Figure:
    """VSWR and Smith chart around the design frequency; with a `tuning`, the parts across it."""
    title = f"Match at {engineering(solution.frequency, 'Hz', 6)}: {solution.topology}"
    figure, (ratio, chart, *across) = canvas.panels(title, 2 if tuning else 1, 2)
    canvas.smith(chart, solution.z0.real)
    if solution.z0.imag:
        chart.set_title(
            f"Smith chart of Z {solution.z0.imag:+g}j Ω, the source's reactance added", fontsize=10
        )
    traces = [(solution.exact, BLUE, "exact values")]
    traces += [(solution, ORANGE, f"{solution.series} values")] * bool(solution.series)
    for each, colour, label in traces:
        s = _reflection(each, f)
        ratio.plot(f, vswr(s), color=colour, label=f"{label}: VSWR {each.vswr:.3g}")
        chart.plot(s.real, s.imag, color=colour)
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 100)) / 3
    chart.plot(circle.real, circle.imag, "--", color=RED, linewidth=0.8, label="VSWR 2")
    canvas.mark_ends(chart, f, _reflection(solution, f))
    ratio.axhline(2, color=RED, linestyle="--", linewidth=0.8)
    ratio.axvline(solution.frequency, color=GREY, linewidth=0.8)
    ratio.set(ylabel="VSWR", ylim=(1, 8))
    ratio.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
    canvas.frequency_axis(ratio, f)
    if tuning:
        values, voltages = across
        for i, part in enumerate(solution.parts):
            rows = [
                (row.parts[i].value, row.parts[i].peak_voltage) if row else (np.nan, np.nan)
                for row in tuning.rows
            ]
            for axes, column in zip(across, np.array(rows).T, strict=True):
                axes.plot(tuning.f, column, "o-", markersize=3, label=part.name)
        units = {UNIT[part.kind] for part in solution.parts}
        some = any(tuning.rows) and bool(units)
        canvas.quantity_axis(
            values,
            "Value" if len(units) == 1 else "Value (F or H)",
            units.pop() if len(units) == 1 else "",
            "log" if some else "linear",
        )
        canvas.quantity_axis(voltages, f"Peak voltage at {engineering(solution.power, 'W')}", "V")
        for axes in across:
            canvas.frequency_axis(axes, tuning.f)
            if some:
                axes.legend()
    return figure


def schematic(solution: Solution) -> bytes:
    """The network between source and antenna, as SVG."""
    drawing = schemdraw.Drawing(canvas="svg", show=False, fontsize=12)
    height, x = 3.5, 0.0

    def put(
        element: elements.Element, start: tuple[float, float], end: tuple[float, float]
    ) -> None:
        drawing.add(element.at(start).to(end))

    def symbol(part: Part, where: str) -> elements.Element:
        kinds = {"C": (elements.Capacitor, elements.CapacitorVar), "L": (elements.Inductor2,) * 2}
        label = f"{part.name}\n{engineering(part.value, UNIT[part.kind], 5)}"
        return kinds[part.kind][part.trimmer]().label(label, loc=where)

    def rails(
        length: float, top: elements.Element | None = None, bottom: elements.Element | None = None
    ) -> float:
        put(top or elements.Line(), (x, height), (x + length, height))
        put(bottom or elements.Line(), (x, 0), (x + length, 0))
        return x + length

    put(elements.SourceSin().label(f"Source\n{complex_ohms(solution.z0)} Ω"), (0, 0), (0, height))
    parts = iter(solution.parts)
    for part in parts:
        if part.position == "shunt":
            x = rails(2)
            put(symbol(part, "bottom"), (x, 0), (x, height))
            for y in (0, height):
                drawing.add(elements.Dot().at((x, y)))
            x = rails(1.5)
        else:
            x = rails(
                3.5,
                symbol(part, "top"),
                symbol(next(parts), "bottom") if part.name.endswith("a") else None,
            )
    x = rails(1.5)
    # The loop: a circle, open where the two rails come in.
    gap, radius = 0.25, 1.6
    angles = np.linspace(np.pi - np.arcsin(gap / radius), np.arcsin(gap / radius) - np.pi, 80)
    centre = (x + 0.6 + radius, height / 2)
    ring = [(centre[0] + radius * np.cos(a), centre[1] + radius * np.sin(a)) for a in angles]
    loop = elements.Element()
    path = [(x, height), (x, height / 2 + gap), *ring, (x, height / 2 - gap), (x, 0)]
    loop.segments += [schemdraw.Segment(path), schemdraw.SegmentText(centre, "Loop")]
    drawing.add(loop.at((0, 0)).right())
    return bytes(drawing.get_imagedata("svg"))
