"""Antenna to circuit: a ladder of positive R, L and C with one arm for each radiating mode."""

from __future__ import annotations

from loopnet.base import checks
from loopnet.base.constants import DEFAULT_TOLERANCE, TOLERANCES
from loopnet.base.errors import InputError, RequirementError
from loopnet.base.notices import warn
from loopnet.model.antenna import Antenna, check_antenna
from loopnet.model.loop import band_of
from loopnet.synthesis import ladder
from loopnet.synthesis.ladder.search import Progress
from loopnet.synthesis.result import Circuit, Design


def synthesize(
    antenna: Antenna,
    f_min: float | None = None,
    f_max: float | None = None,
    tolerance: float | None = None,
    *,
    allow_negative: bool = False,
    progress: Progress | None = None,
) -> Circuit:
    """Find a small circuit of positive R, L and C with the antenna's impedance over a band.

    Parameters
    ----------
    antenna : Antenna
    f_min, f_max : float, optional
        The band in Hz. `f_max` defaults to where ka = 2.5, and `f_min` to `f_max`/1000.
    tolerance : float, optional
        The largest |Z_circuit/Z − 1| and |R_circuit/R − 1| allowed. Left out, the target is 1e-3,
        and missing it gives the best passive circuit found, with a warning.
    allow_negative : bool
        Write negative L_T, C_T and R_T as they are. The circuit is then for AC analysis only.
    progress : callable, optional
        Called now and then with the number of elements and the error so far.

    Raises
    ------
    RequirementError
        If a `tolerance` is given and is not met.
    """
    if not isinstance(antenna, Antenna):
        raise InputError("synthesize needs an Antenna; wrap a Loop as Antenna(loop)")
    band = band_of(antenna.loop, f_min, f_max)
    goal = (
        DEFAULT_TOLERANCE
        if tolerance is None
        else checks.number("tolerance", tolerance, *TOLERANCES)
    )
    check_antenna(antenna, band)
    circuit = build(antenna, band, goal, allow_negative=allow_negative, progress=progress)
    if not circuit.max_error <= goal:
        miss = (
            f"the best circuit found has an error of {circuit.max_error:.3g}, "
            f"above the tolerance of {goal:g}: "
            f"{ladder.cause_of_miss(antenna, band, allow_negative)}"
        )
        if tolerance is not None:
            raise RequirementError(miss)
        warn(miss)
    if not circuit.passive:
        warn("the circuit has negative elements: use it for AC analysis only, never transient")
    return circuit


def build(
    antenna: Antenna,
    band: tuple[float, float],
    tolerance: float,
    *,
    allow_negative: bool = False,
    exact_at: float | None = None,
    progress: Progress | None = None,
) -> Circuit:
    """The best circuit found for checked inputs; with `exact_at`, exact at that frequency."""
    netlist, f, error = ladder.build(
        antenna,
        band,
        tolerance,
        allow_negative=allow_negative,
        exact_at=exact_at,
        progress=progress,
    )
    return Circuit(
        antenna=antenna,
        f_min=band[0],
        f_max=band[1],
        tolerance=tolerance,
        max_error=error,
        _design=Design(netlist, f),
    )
