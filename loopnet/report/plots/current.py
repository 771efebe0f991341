"""The current along the wires."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from loopnet.base.arrays import Array
from loopnet.base.units import engineering
from loopnet.model.assembly import Assembly
from loopnet.report.current import Currents
from loopnet.report.plots import canvas, drawing
from loopnet.report.plots.antenna import title

_FEWEST_FOR_A_LINE = 20  # points
_FAR_APART = 30  # ratio of two wires' currents, from which the axis is logarithmic


def figure(found: Currents) -> Figure:
    """Magnitude and phase along each wire; for an assembly, its drawing in the same colours."""
    heading = title(f"Current for 1 V at {engineering(found.frequency, 'Hz')}", found.model)
    wires = found.model.wires if isinstance(found.model, Assembly) else ()
    made, (size, phase, *picture) = canvas.panels(heading, 1, 3 if wires else 2)
    colours = {wire.name: drawing.colour_of(i) for i, wire in enumerate(wires)}
    keep = canvas.thinned(found.angle.size)
    degrees = np.degrees(found.angle[keep])
    style = "-" if degrees.size > _FEWEST_FOR_A_LINE else "o"
    peaks = []
    for name, every in found.wires.items():
        values, colour = every[keep], colours.get(name, canvas.BLUE)
        size.plot(degrees, abs(values), style, color=colour, label=name)
        phase.plot(degrees, _unwrapped(values), style, color=colour)
        peaks.append(np.nan_to_num(abs(values)).max())
    if max(peaks) > _FAR_APART * min(peaks) > 0:
        canvas.quantity_axis(size, "Magnitude |i|", "A", "log")
    else:
        size.set_ylim(0, 1.1 * max(peaks) or 1)
        canvas.quantity_axis(size, "Magnitude |i|", "A")
    phase.set_ylabel("Phase (degrees)")
    phase.ticklabel_format(axis="y", useOffset=False)
    for axes in (size, phase):
        axes.set_xlabel(f"Angle ψ {'along the wire' if wires else 'from the feed'} (degrees)")
        if 180 < np.ptp(degrees) <= 720:
            axes.xaxis.set_major_locator(MultipleLocator(45))
    if wires:
        size.legend()
        drawing.draw(found.model, picture[0])
    return made


def _unwrapped(values: Array) -> Array:
    """The phase in degrees, without jumps of a turn, and NaN where the current has no value."""
    phase, known = np.full(values.size, np.nan), np.isfinite(values)
    phase[known] = np.unwrap(np.angle(values[known]))
    return np.degrees(phase)
