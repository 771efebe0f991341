"""Matching networks for a loop, with the losses of the wire and of the parts."""

from __future__ import annotations

import math
import numbers

from loopnet.base import checks
from loopnet.base.constants import DEFAULT_CAPACITOR_Q, DEFAULT_INDUCTOR_Q
from loopnet.base.errors import InputError, RequirementError
from loopnet.base.networks import reference
from loopnet.base.notices import warn
from loopnet.base.units import engineering
from loopnet.matching.solution import Solution, solutions_for
from loopnet.matching.standard import SERIES
from loopnet.matching.terminals import terminals_of
from loopnet.model.antenna import Antenna, check_antenna

__all__ = ["Solution", "match"]


def match(
    antenna: Antenna,
    f: float,
    z0: complex = 50.0,
    *,
    capacitor_q: float = DEFAULT_CAPACITOR_Q,
    inductor_q: float = DEFAULT_INDUCTOR_Q,
    power: float = 1.0,
    series: str | None = None,
) -> list[Solution]:
    """Every L-section that matches the antenna at one frequency, best efficiency first.

    All-capacitor networks come in their balanced form too, with the series capacitor split.

    Parameters
    ----------
    antenna : Antenna
    f : float
        The design frequency in Hz.
    z0 : complex
        The source impedance in Ω. The network shows it its conjugate.
    capacitor_q, inductor_q : float
        The parts' Q at `f`; infinity is lossless.
    power : float
        The source's available power in W.
    series : str, optional
        "E12", "E24" or "E96": use the best combination of standard values.

    Raises
    ------
    RequirementError
        If no network matches.
    """
    if not isinstance(antenna, Antenna):
        raise InputError("match needs an Antenna; wrap a Loop as Antenna(loop)")
    points = check_antenna(antenna, f)
    if points.size != 1:
        raise InputError("match takes one frequency; for others, use a solution's retuned(f)")
    f = float(points.item())
    if not isinstance(z0, numbers.Complex):
        raise InputError(f"z0 is {z0!r:.40}; give a real or complex number in ohms")
    source = complex(
        reference(z0.real), checks.number("the reactance of z0", z0.imag, -1e9, 1e9, "ohm")
    )
    q = {
        "C": checks.number("capacitor Q", capacitor_q, 1, math.inf),
        "L": checks.number("inductor Q", inductor_q, 1, math.inf),
    }
    power = checks.number("power", power, 1e-18, 1e9, "W")
    if series is not None and (series := str(series).upper()) not in SERIES:
        raise InputError(f"the series {series!r:.20} is unknown; use {', '.join(SERIES)}")

    terminals = terminals_of(antenna, f)
    load = terminals.impedance
    if load.real <= 0:
        raise RequirementError(
            f"no match exists: the antenna's resistance is {engineering(load.real, 'ohm')} "
            "at this frequency; check R_T, or fit with --passive"
        )
    bare = Solution(
        antenna=antenna,
        frequency=f,
        z0=source,
        power=power,
        capacitor_q=q["C"],
        inductor_q=q["L"],
        _terminals=terminals,
    )
    solutions = solutions_for(bare, terminals, series)
    if not solutions:
        raise RequirementError(
            f"no L-section matches {load:.4g} ohm with parts of this Q: "
            + (
                "the match is too sharp to compute; allow for loss in wire and parts"
                if min(q.values()) > 1e4
                else "their loss is too high; use parts of higher Q, or another frequency"
            )
        )
    _warn(antenna, solutions)
    return solutions


def _warn(antenna: Antenna, solutions: list[Solution]) -> None:
    if antenna.loop.conductivity == math.inf:
        warn(
            "the conductor is perfect, so efficiency and bandwidth are not a real loop's; "
            "name the metal (--conductor copper)"
        )
    if solutions[0].wire_loss < 0:
        warn("a negative R_T makes the loss negative here, so the efficiency is too high")
    if all(solution.notes for solution in solutions):
        warn(
            f"no solution can be built ({solutions[0].notes[0]}); "
            "change the frequency or the loop's size, or add a transformer"
        )
