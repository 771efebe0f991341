"""Fit the terminal zone, and more if asked, to a measurement or to the theory of a finite gap."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from loopnet.base import checks
from loopnet.base.arrays import Array
from loopnet.base.constants import SLACK
from loopnet.base.errors import InputError
from loopnet.base.networks import reflection
from loopnet.base.notices import warn
from loopnet.base.units import span
from loopnet.fitting.result import UNITS, FitResult
from loopnet.model.antenna import Antenna, check_antenna
from loopnet.model.loop import band_of, in_range

if TYPE_CHECKING:
    import skrf

__all__ = ["FitResult", "fit"]


def fit(
    antenna: Antenna,
    measurement: skrf.Network | None = None,
    free: str | Iterable[str] = ("lt", "ct"),
    *,
    f: ArrayLike | None = None,
    delay: float = 0.0,
    line_loss: float = 0.0,
    passive: bool = False,
    robust: bool = False,
) -> FitResult:
    """Fit the `free` parameters. No starting values are needed.

    Parameters
    ----------
    antenna : Antenna
        The geometry, and the values of the parameters that are not free.
    measurement : skrf.Network, optional
        A one-port. Left out, a delta gap with a terminal zone is fitted to the antenna's finite
        gap, for the least largest ρ_Y.
    free : iterable of str
        Of "lt", "ct", "rt", "radius", "wire_diameter", "conductivity" and "delay".
    f : array_like, optional
        The band as (lowest, highest) in Hz. A fit to theory also takes the points themselves.
    delay, line_loss : float
        A feed line of the measurement's reference impedance, to take off: its one-way delay in s,
        and its one-way loss in dB at 100 MHz, which grows as √f.
    passive : bool
        Keep the terminal zone within what positive parts can realise.
    robust : bool
        Leave out spikes, such as broadcast pickup.
    """
    if not isinstance(antenna, Antenna):
        raise InputError("fit needs an Antenna; wrap a Loop as Antenna(loop)")
    names = _free_names(free)
    delay = checks.number("delay", delay, -1e-6, 1e-6, "s")
    line_loss = checks.number("line loss", line_loss, 0, 20, "dB")
    points = None if f is None else checks.frequencies(f).ravel()
    if points is not None and (points.size < 2 or (np.diff(points) <= 0).any()):
        raise InputError("a fit needs a band of rising frequencies; give it as START:STOP")

    # lmfit takes a second to import, so it waits until here. Trial values may overflow.
    with np.errstate(all="ignore"):
        if measurement is None:
            from loopnet.fitting.gap import fit_gap

            if delay or line_loss or robust:
                raise InputError("delay, line loss and robust apply to a measurement; give one")
            band = np.array(band_of(antenna.loop, None, None)) if points is None else points
            result = fit_gap(antenna, band, names, passive=passive)
        else:
            from loopnet.fitting.measured import fit_measurement
            from loopnet.fitting.problem import Problem

            hertz, s, z0 = _sweep(measurement, points, len(names))
            in_range(antenna.loop, hertz)
            problem = Problem(antenna, hertz, s, z0, names, delay, line_loss, passive=passive)
            result = fit_measurement(antenna, problem, measurement.name or "network", robust=robust)
            check_antenna(result.antenna, hertz)
    for message in result.warnings:
        warn(message)
    return result


def _free_names(free: str | Iterable[str]) -> tuple[str, ...]:
    words = free.split(",") if isinstance(free, str) else free
    names = tuple(dict.fromkeys(str(word).strip().lower().replace("-", "_") for word in words))
    for name in names or [""]:
        if name not in UNITS:
            raise InputError(f"{name!r:.30} cannot be fitted; free any of {', '.join(UNITS)}")
    return names


def _sweep(network: skrf.Network, band: Array | None, free: int) -> tuple[Array, Array, float]:
    """The points to fit, sorted, and their real reference impedance."""
    if getattr(network, "nports", None) != 1:
        raise InputError(
            "the measurement must be a one-port Network; use read_measurement, or .s11"
        )
    f, s, z0 = network.f, network.s[:, 0, 0], network.z0[:, 0]
    keep = f > 0
    if band is not None:
        keep &= (f * SLACK >= band[0]) & (f <= band[-1] * SLACK)
    if keep.sum() < free + 2:
        covered = f"; it covers {span(f.min(), f.max())}" if f.size else ""
        raise InputError(
            f"the band holds {keep.sum()} points of the sweep, too few to fit {free} "
            f"parameter(s){covered}: use {free + 2} points or more"
        )
    if not np.isfinite(s[keep]).all():
        raise InputError("the measurement holds NaN or infinity; drop those points")
    reference = float(z0[0].real)
    if (z0 != reference).any():
        s, reference = reflection(network.z[:, 0, 0], 50.0), 50.0
    order = np.flatnonzero(keep)[np.argsort(f[keep], kind="stable")]
    return f[order], s[order], reference
