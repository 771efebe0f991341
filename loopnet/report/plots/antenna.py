"""Figures of the antenna itself: impedance, modes, current, and its circuit's error."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, MultipleLocator, PercentFormatter

from loopnet.base.arrays import Array
from loopnet.base.networks import reflection
from loopnet.base.roots import resolve
from loopnet.base.units import engineering
from loopnet.model.antenna import (
    Antenna,
    highest_mode,
    resistances,
    shunted_admittance,
    terminal_impedance,
)
from loopnet.model.describe import describe
from loopnet.report.plots import canvas
from loopnet.report.plots.canvas import BLUE, GREY, ORANGE


def title(what: str, antenna: Antenna) -> str:
    facts = [text for _, text in describe(antenna)[:2]]
    return f"{what}: {facts[0]}, {facts[1].split()[0]}"


def impedance(
    antenna: Antenna, band: tuple[float, float], z0: float, *, logarithmic: bool
) -> Figure:
    """R and X with the resonances marked, a Smith chart, and the modes' shares."""
    even = (np.geomspace if logarithmic else np.linspace)(*band, 600)
    f = resolve(even, lambda f: terminal_impedance(antenna, f)[None], 0.1)
    z = terminal_impedance(antenna, f)
    figure, (resistance, chart, reactance, shares) = canvas.panels(
        title("Impedance", antenna), 2, 2
    )
    resistance.plot(f, z.real, color=BLUE, label="total")
    if antenna.loop.conductivity < np.inf or antenna.rt:
        resistance.plot(f, resistances(antenna, f)[0], "--", color=ORANGE, label="radiation")
        resistance.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
    reactance.plot(f, z.imag, color=BLUE)
    canvas.impedance_axes(resistance, reactance, z)
    resonances = antenna.resonances(*band)
    for axes in (resistance, reactance):
        canvas.frequency_axis(axes, f, logarithmic=logarithmic)
        for at, kind in resonances:
            axes.axvline(at, color=GREY, linewidth=0.8, linestyle=":" if kind == "series" else "--")
    for at, kind in resonances[:12]:
        resistance.annotate(
            f"{engineering(at, 'Hz')} {kind}",
            (at, 0.02),
            xycoords=("data", "axes fraction"),
            rotation=90,
            ha="right",
            va="bottom",
            fontsize=8,
        )
    canvas.smith(chart, z0)
    s = reflection(z, z0)
    chart.plot(s.real, s.imag, color=BLUE)
    canvas.mark_ends(chart, f, s)
    _shares(shares, antenna, f, logarithmic=logarithmic)
    return figure


def _shares(axes: Axes, antenna: Antenna, f: Array, *, logarithmic: bool) -> None:
    terms = highest_mode(antenna)
    n = np.arange(min(int(antenna.loop.ka(f.max())) + 3, 9))[
        : None if terms is None else terms + 1, None
    ]
    y = np.cos(n * (antenna.psi_min or 0)) / antenna.loop.mode_impedance(n, f)
    sizes = abs(np.vstack([y, shunted_admittance(antenna, f) - y.sum(axis=0)]))
    labels = [*(f"n = {mode}" for mode in n[:, 0]), "the rest"]
    axes.stackplot(f, sizes / sizes.sum(axis=0), labels=labels, alpha=0.85)
    axes.set(ylabel="Share of Σ|1/z$_n$|", ylim=(0, 1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8, frameon=False, reverse=True)
    canvas.frequency_axis(axes, f, logarithmic=logarithmic)


def modes(antenna: Antenna, n: Array, band: tuple[float, float]) -> Figure:
    """𝔏_n, ℭ_n and the modes' shares of the admittance."""
    figure, (inductance, capacitance, shares) = canvas.panels(title("Modes", antenna), 1, 3)
    n, style = n[canvas.thinned(n.size)], "o-" if n.size < 60 else "-"
    inductance.plot(n, antenna.loop.inductance(n), style, color=BLUE, markersize=4)
    canvas.quantity_axis(inductance, "Inductance L$_n$", "H")
    capacitance.plot(n[1:], antenna.loop.capacitance(n[1:]), style, color=ORANGE, markersize=4)
    canvas.quantity_axis(capacitance, "Capacitance C$_n$", "F", "log" if n.size > 1 else "linear")
    for axes in (inductance, capacitance):
        axes.set_xlabel("Mode n")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    _shares(shares, antenna, np.linspace(*band, 1500), logarithmic=False)
    return figure


def current(antenna: Antenna, f: float, angle: Array, values: Array) -> Figure:
    """Magnitude and phase around the loop."""
    what = f"Current for 1 V at {engineering(f, 'Hz')}"
    figure, (size, phase) = canvas.panels(title(what, antenna), 1, 2)
    keep = canvas.thinned(angle.size)
    degrees, values, style = np.degrees(angle[keep]), values[keep], "-" if angle.size > 20 else "o"
    size.plot(degrees, abs(values), style, color=BLUE)
    size.set_ylim(0, 1.1 * np.nan_to_num(abs(values)).max() or 1)
    canvas.quantity_axis(size, "Magnitude |i|", "A")
    turned = np.full(degrees.size, np.nan)
    turned[np.isfinite(values)] = np.unwrap(np.angle(values[np.isfinite(values)]))
    phase.plot(degrees, np.degrees(turned), style, color=ORANGE)
    phase.set_ylabel("Phase (degrees)")
    phase.ticklabel_format(axis="y", useOffset=False)
    for axes in (size, phase):
        axes.set_xlabel("Angle ψ from the feed (degrees)")
        if 180 < np.ptp(degrees) <= 720:
            axes.xaxis.set_major_locator(MultipleLocator(45))
    return figure
