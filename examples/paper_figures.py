"""Redraw Figures 2-5, 9-16 and 19 of Broydé and Clavelier, as figure_02.png and so on.

The paper is "On the Current Distribution in, and the Impedance of, a Circular Loop Antenna".
"""

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from loopnet import Antenna, Loop, theory

loop = Loop(radius=0.28, wire_diameter=0.014)
f = 1e5 * 10 ** (np.arange(364) / 100)  # the paper's sweep, up to 426.58 MHz
FREQUENCY, ANGLE = "Frequency (MHz)", "ψ (degrees)"


def draw(number, title, labels, curves, **settings):
    """Save one figure. `curves` maps each curve's name to its x and y."""
    figure = Figure(figsize=(8, 4.8), layout="constrained")
    axes = figure.subplots()
    if len(curves) > 10:
        axes.set_prop_cycle(color=colormaps["viridis"](np.linspace(0, 0.95, len(curves))))
    for name, (x, y) in curves.items():
        axes.plot(x, y, label=name)
    axes.set(title=f"Figure {number}: {title}", xlabel=labels[0], ylabel=labels[1], **settings)
    axes.grid(alpha=0.3)
    if len(curves) > 1:
        figure.legend(loc="outside right center", fontsize="small")
    figure.savefig(f"figure_{number:02}.png", dpi=110)


ka = np.geomspace(0.1, 10, 400)
for number, degree in ((2, 30), (3, 60)):
    curves = {f"n = {n}": (ka, abs(theory.series(n, ka, degree))) for n in range(9)}
    title = f"the series $S_n$, cut at degree {degree}"
    draw(number, title, ("ka", "$|S_n|$"), curves, xscale="log", yscale="log", ylim=(1e-6, 1e3))

inverse = 1 / loop.factor(np.arange(21)[:, None], f)
curves = {"sum, N = 20": (f / 1e6, abs(inverse[0] + 2 * inverse[1:].sum(axis=0)))}
curves |= {f"n = {n}": (f / 1e6, abs(inverse[n])) for n in range(9)}
draw(4, "the Wu-King factors", (FREQUENCY, "$|1/A_n|$"), curves, xscale="log", yscale="log")

c_r = -1 / (np.pi**2 * f * loop.eta)
curves = {f"n = {n}": (f / 1e6, abs(c_r * inverse[n]) * 1e12) for n in range(5, 21)}
draw(5, "high modes are capacitors", (FREQUENCY, "$|C_R/A_n|$ (pF)"), curves, xscale="log")

n = np.arange(1, 21)
curves = {
    f"up to {top / 1e6:.0f} MHz": (n, loop.capacitance_variation(n, f[0], top))
    for top in (f[363], f[331])
}
labels = ("n", "(largest − least)/least")
draw(9, "the variation of $|C_R/A_n|$", labels, curves, yscale="log", xticks=n)

around, near = np.linspace(0.1, 359.9, 3599), np.linspace(0.1, 20, 400)


def current(terms, form, degrees):
    """The angles and |i| in mA; only the truncated sum has a value at the source itself."""
    if form == "truncated":
        degrees = np.append(0, degrees)
    return degrees, abs(Antenna(loop, terms).current(np.radians(degrees), f[-1], form)) * 1e3


for first, terms in ((10, 20), (13, 40)):
    where = f"at 426.58 MHz for 1 V, N = {terms}"
    forms = {"$i_E$": "truncated", "$i_A$": "corrected"}
    for number, (name, form) in enumerate(forms.items(), first):
        curves = {name: current(terms, form, around)}
        draw(number, f"{name} {where}", (ANGLE, "|i| (mA)"), curves, xticks=range(0, 361, 45))
    curves = {name: current(terms, form, near) for name, form in forms.items()}
    draw(first + 2, f"near the feed {where}", (ANGLE, "|i| (mA)"), curves)

change = current(40, "corrected", around)[1] - current(20, "corrected", around)[1]
labels, curves = (ANGLE, "Difference (µA)"), {"change": (around, change * 1e3)}
draw(16, "$|i_A|$ for N = 40, less that for N = 20", labels, curves, xticks=range(0, 361, 45))

fine = np.geomspace(1e6, f[-1], 3000)
curves = {
    f"{degrees}°": (fine / 1e6, abs(Antenna(loop, 20, np.radians(degrees)).impedance(fine)))
    for degrees in (0.1, 1, 6)
}
labels = (FREQUENCY, r"$|1/Y_\Delta|$ (Ω)")
draw(19, r"the impedance for three $\psi_{min}$", labels, curves, xscale="log", yscale="log")
