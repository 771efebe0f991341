"""Data against model."""

import numpy as np
from matplotlib.figure import Figure

from loopnet.fitting.result import FitResult, comparison_of
from loopnet.report.plots import canvas
from loopnet.report.plots.antenna import title
from loopnet.report.plots.canvas import BLUE, ORANGE, RED


def figure(result: FitResult) -> Figure:
    """R, X, a Smith chart and the residuals, at the antenna's terminals."""
    seen = comparison_of(result)
    keep = canvas.thinned(seen.f.size, 2000)
    f, errors, used = seen.f[keep], seen.errors[keep], seen.used[keep]
    figure, (resistance, chart, reactance, residuals) = canvas.panels(
        title("Fit", result.antenna), 2, 2
    )
    canvas.smith(chart, seen.z0)
    measured = seen.source is not None
    data, model = seen.data[keep], seen.model[keep]
    z_data, z_model = (seen.z0 * (1 + s) / np.where(s == 1, 1e-12, 1 - s) for s in (data, model))
    traces = (
        (data, z_data, ".", ORANGE, "data" if measured else "finite gap"),
        (model, z_model, "-", BLUE, "model"),
    )
    for s, z, style, colour, label in traces:
        for axes, x, y in (
            (resistance, f, z.real),
            (reactance, f, z.imag),
            (chart, s.real, s.imag),
        ):
            axes.plot(x, y, style, color=colour, markersize=5, linewidth=1.2, label=label)
    canvas.impedance_axes(resistance, reactance, z_data)
    canvas.mark_ends(chart, f, data)
    resistance.legend()
    residuals.plot(f[used], errors[used], ".", color=BLUE, markersize=4)
    if not used.all():
        residuals.plot(f[~used], errors[~used], "x", color=RED, label="left out")
        residuals.set_yscale("log")
        residuals.legend()
    residuals.set_ylabel("Residual |ΔS11|" if measured else "Relative error in Y")
    for axes in (resistance, reactance, residuals):
        canvas.frequency_axis(axes, f)
    return figure
