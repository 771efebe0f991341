"""Antenna to circuit: a ladder of positive R, L and C with one arm for each radiating mode."""

from __future__ import annotations

import math

import numpy as np
from threadpoolctl import threadpool_limits

from loopnet.base import checks
from loopnet.base.constants import DEFAULT_TOLERANCE, TOLERANCES
from loopnet.base.errors import InputError, RequirementError
from loopnet.base.notices import warn
from loopnet.base.units import engineering
from loopnet.model.antenna import Antenna, check_antenna, terminal_impedance
from loopnet.model.loop import band_of
from loopnet.synthesis.ladder.closed_form import closed_form
from loopnet.synthesis.ladder.polish import pin
from loopnet.synthesis.ladder.search import Found, Progress, Search, first_ladder
from loopnet.synthesis.ladder.target import Samples, Target, errors
from loopnet.synthesis.ladder.tree import Node
from loopnet.synthesis.ladder.wiring import wire
from loopnet.synthesis.result import Circuit

# Room for the points between those measured, and for a simulator's rounding.
_MARGIN = 0.97
# How far an arm may stray from its mode. The later values serve when the first cannot be held, as
# when the arms must make up for a negative terminal zone.
_STRAYS = (0.05, 0.25, 2.0)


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
            f"above the tolerance of {goal:g}: {_cause(antenna, band, allow_negative)}"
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
    if allow_negative:
        target = Target(antenna, band, antenna.rt, antenna.lt, min(antenna.ct, 0))
    else:
        target = Target(antenna, band, max(antenna.rt, 0), max(antenna.lt, 0), 0)
    goal = _MARGIN * tolerance
    # One thread is faster on matrices this small, and makes the result the same for any core count.
    # Trial values may overflow; such trials lose on their cost.
    with threadpool_limits(1, user_api="blas"), np.errstate(all="ignore"):
        root = _best_ladder(target, goal, exact_at, progress or (lambda *_: None))
        f = target.hertz(target.measure(root)[0]).clip(*band)
    network = wire(root, target)
    error = errors(network.impedance(f), terminal_impedance(antenna, f)).max()
    return Circuit(antenna, *band, tolerance, float(error), network, f)


def _best_ladder(target: Target, goal: float, exact_at: float | None, report: Progress) -> Node:
    """The smallest of the closed form and the searches that meets `goal`, or else the closest."""
    report(0, math.inf)
    closed = closed_form(Samples(target, target.grid(12, 30, 0.7)), goal)
    options = []
    if closed.order_at_dc() is not None:
        options.append(Found(closed, target.measure(closed)[1].max()))
    seed = first_ladder(target, goal)
    absorbs_inductance = target.antenna.lt < target.lt
    for stray in _STRAYS[absorbs_inductance:]:
        if stray > 1 and min(option.error for option in options) <= goal:
            break
        search = Search(target, seed, goal, max(stray, 5 * goal), report)
        options.append(search.run())
        if not goal < options[-1].error < 30 * goal or search.is_exhausted:
            break
    least = min(option.error for option in options)
    accepted = goal if least <= goal else 1.05 * least
    root = min((o.root for o in options if o.error <= accepted), key=lambda root: root.size)
    if exact_at is None:
        return root
    return pin(root, target, float(target.antenna.loop.ka(exact_at)))


def _cause(antenna: Antenna, band: tuple[float, float], allow_negative: bool) -> str:
    zone = (("L_T", antenna.lt, "H"), ("C_T", antenna.ct, "F"), ("R_T", antenna.rt, "ohm"))
    negative = [f"{name} of {engineering(value, unit)}" for name, value, unit in zone if value < 0]
    remedy = "narrow the band or loosen the tolerance"
    if negative and not allow_negative:
        return (
            f"positive parts cannot make up for the negative {' and '.join(negative)}; {remedy}, "
            "or allow negative elements (--allow-negative) for AC analysis"
        )
    if (antenna.psi_min or 0) > math.radians(3):
        return f"a gap this wide acts as a negative capacitance; {remedy}"
    if antenna.loop.thickness > 0.1:
        return f"the modes of a wire this thick have negative inductance; {remedy}"
    if antenna.loop.ka(band[1]) > 5:
        return f"the band holds too many resonances; {remedy}"
    return f"the search stopped gaining; {remedy}"
