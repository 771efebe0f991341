"""The antenna seen at its terminals: a loop, its feed gap and the terminal-zone network."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, InitVar, dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from loopnet.base import checks
from loopnet.base.arrays import Array, broadcast, distinct
from loopnet.base.constants import DEFAULT_TERMS, EPS0, MAX_TERMS, PAPER_KA, SLACK
from loopnet.base.errors import InputError
from loopnet.base.networks import one_port
from loopnet.base.notices import warn
from loopnet.base.roots import sign_changes
from loopnet.base.units import engineering
from loopnet.base.views import Facts, Viewable, facts_of
from loopnet.model.loop import Loop, band_of, check_loop, terms_for_the_wire, transit_time, zeta_of
from loopnet.model.parts import ZONE_LIMITS, settle
from loopnet.model.wording import medium_facts, zone_text
from loopnet.theory import modes, tail

if TYPE_CHECKING:
    import skrf

_CURRENT_ORDERS = {"truncated": 0, "corrected": 1, "second-order": 2, "converged": 0}
_SMALLEST_ANGLE = 1e-9
# In ka·ψ_min. The modes that radiate are weighted by about its cosine, so R fails from π/2.
_SHORT_GAP, _LONGEST_GAP = 0.3, 1.4
_ROUNDING = 1e-9
_STEP = 1e-6  # in frequency, for a slope


@dataclass(frozen=True)
class Antenna(Viewable):
    """A loop with its feed: Z_ant = 1/(Y + jωC_T) + jωL_T + R_T, after (75).

    Y is Y_δ of (73) for a delta gap, Y_Δ of (77) for a finite gap with `terms`, and the converged
    infinite sum for a finite gap without `terms`.

    Parameters
    ----------
    loop : Loop
    terms : int, optional
        The highest mode N. Left out, it is 20 for a delta gap and infinite for a finite gap.
    psi_min : float, optional
        Half the angle of the gap in rad; the gap is 2·a·ψ_min long. None is a delta gap.
    lt, ct, rt : float
        The terminal zone, of either sign: series L in H, shunt C in F and series R in Ω.
    gap : float, optional
        The gap's length in m, in place of `psi_min`.

    Examples
    --------
    >>> antenna = Antenna(Loop("0.5m", "22mm", "copper"), gap="10mm")
    >>> print(f"{antenna.efficiency(14e6):.0%}")
    69%
    """

    loop: Loop
    terms: int | None = None
    psi_min: float | None = None
    lt: float = 0.0
    ct: float = 0.0
    rt: float = 0.0
    _: KW_ONLY
    gap: InitVar[float | None] = None

    def __post_init__(self, gap: float | None) -> None:
        if not isinstance(self.loop, Loop):
            raise InputError("an Antenna needs a Loop; write Antenna(Loop(radius, wire_diameter))")
        for key, (limit, unit) in ZONE_LIMITS.items():
            settle(self, key, -limit, limit, unit)
        if gap is not None:
            object.__setattr__(self, "psi_min", gap_angle(gap, self.psi_min, self.loop.radius))
        if self.terms is not None:
            object.__setattr__(self, "terms", checks.integer("terms", self.terms))
        if self.psi_min is not None:
            psi = checks.quantity("psi_min", self.psi_min, _SMALLEST_ANGLE, math.pi / 4, "rad")
            object.__setattr__(self, "psi_min", psi)
            if math.degrees(psi) * SLACK >= 10:
                warn(
                    f"psi_min is {math.degrees(psi):.3g} deg: from 10 deg the gap is not narrow, "
                    "as the theory assumes, so results are approximate"
                )

    def _facts(self) -> Facts:
        feed, terms = "delta gap", highest_mode(self)
        if self.psi_min is not None:
            gap = engineering(2 * self.loop.radius * self.psi_min, "m")
            feed = f"gap of {gap} (psi_min {math.degrees(self.psi_min):.4g} deg)"
        feed += ", converged sum" if terms is None else f", modes 0 to {terms}"
        facts = [*facts_of(self.loop), ("Feed", feed)]
        facts += medium_facts(self.loop.eps_r, self.loop.mu_r)
        if zone := zone_text(self.lt, self.ct, self.rt):
            facts.append(("Terminal zone", zone))
        return facts

    def impedance(self, f: ArrayLike) -> Array:
        """Z_ant in Ω at frequencies `f` in Hz."""
        return terminal_impedance(self, check_antenna(self, f))

    def admittance(self, f: ArrayLike) -> Array:
        """1/Z_ant in S."""
        return 1 / self.impedance(f)

    def to_network(self, f: ArrayLike, z0: float = 50.0) -> skrf.Network:
        """The antenna as a scikit-rf one-port with reference impedance `z0`."""
        return one_port(f, self.impedance(f), z0, "loop")

    def radiation_resistance(self, f: ArrayLike) -> Array:
        """The part of the terminal resistance that radiates, in Ω."""
        return resistances(self, check_antenna(self, f))[0]

    def loss_resistance(self, f: ArrayLike) -> Array:
        """The part of the terminal resistance that heats the wire and R_T, in Ω."""
        return resistances(self, check_antenna(self, f))[1]

    def efficiency(self, f: ArrayLike) -> Array:
        """Radiated power over the power accepted at the terminals."""
        radiation, loss = resistances(self, check_antenna(self, f))
        check_efficiency(radiation, loss)
        return radiation / (radiation + loss)

    def unloaded_q(self, f: ArrayLike) -> Array:
        """The Q when tuned by a lossless series part: ω·|dZ/dω + j|X|/ω|/(2R).

        For a small loop this is X/R. Unlike X/R it stays meaningful through the resonances.
        """
        f = check_antenna(self, f)
        y = shunted_admittance(self, f)
        return quality(1 / y + series_impedance(self, f), impedance_slope(self, f, y))

    def resonances(
        self, f_min: float | None = None, f_max: float | None = None
    ) -> list[tuple[float, str]]:
        """Each frequency in the band at which X is zero, with its kind: "series" or "parallel"."""
        low, high = check_antenna(self, band_of(self.loop, f_min, f_max))
        steps = np.arange(low, high, self.loop.f_max / 500)
        f = distinct(np.geomspace(low, high, 300), steps)
        # Next to a sharp anti-resonance L_T can make a series resonance; look on both sides.
        poles = sign_changes(lambda f: shunted_admittance(self, f).imag, f)[0]
        offsets = np.outer([-1, 1], np.geomspace(1e-9, 1e-2, 15)).ravel()
        f = distinct(f, np.outer(poles, 1 + offsets).clip(low, high))
        zeros, rising = sign_changes(lambda f: terminal_impedance(self, f).imag, f)
        return [
            (float(zero), "series" if up else "parallel")
            for zero, up in zip(zeros, rising, strict=True)
        ]

    def current(self, psi: ArrayLike, f: ArrayLike, form: str | None = None) -> Array:
        """The current in A at angle `psi` in rad, for 1 V at the terminals.

        `psi` and `f` broadcast. At ψ = 0 every form but the truncated one diverges: the result
        there is NaN, with a warning.

        Parameters
        ----------
        form : str, optional
            "truncated" is i_E of (3), "corrected" is i_A of (69), "second-order" is (68), and
            "converged" is the infinite sum (2). The default is "corrected", or "converged" for a
            finite gap without `terms`; so without a terminal zone Z = 1/i(ψ_min).
        """
        form = form or default_form(self)
        if form not in _CURRENT_ORDERS:
            raise InputError(f"form {form!r:.40} is unknown; use {', '.join(_CURRENT_ORDERS)}")
        f = check_antenna(self, f)
        turn = abs(checks.reals("psi", psi)) % (2 * np.pi)
        angle = np.minimum(turn, 2 * np.pi - turn)
        diverges = (angle < _SMALLEST_ANGLE) & (form != "truncated")
        if diverges.any():
            warn("the current diverges at psi = 0, where the source is; it has no value there")
        terms = highest_mode(self)
        if form == "converged":
            terms = None
        elif terms is None:
            terms = self.loop.recommended_terms(float(f.max(initial=1.0)))
        elif form != "truncated" and self.terms is None:
            terms = min(max(terms, terms_for_the_wire(self.loop)), MAX_TERMS)
        elif form != "truncated":
            _check_terms_for_the_wire(self, "ask for the converged form")

        def table(angle: Array, f: Array) -> Array:
            radiated, lost, susceptance = _sums(self, angle, f, terms, _CURRENT_ORDERS[form])
            divider = 1 + series_impedance(self, f) * shunted_admittance(self, f)
            return (radiated + lost + 1j * susceptance) / divider

        current = broadcast(table, np.where(diverges, np.pi, angle), f)
        return np.where(diverges, complex(math.nan, math.nan), current)[()]

    def gap_capacitance(self) -> float:
        """C_T in F of (78), with which a delta gap stands in for this gap while N·ψ_min ≪ 1."""
        if self.psi_min is None:
            raise InputError("a delta gap has no gap capacitance; give psi_min")
        terms = DEFAULT_TERMS if self.terms is None else self.terms
        if terms * self.psi_min > 0.5:
            warn(
                f"N*psi_min is {terms * self.psi_min:.2g}, not small, so (78) is a poor estimate; "
                "fit C_T to the gap instead"
            )
        rest = tail.cosine_tail(terms, np.array([self.psi_min]), 1)[0]
        return float(2 * EPS0 * self.loop.eps_r * self.loop.wire_diameter * rest)

    def with_terms(self, terms: int) -> Antenna:
        """The same delta-gap antenna with another N, and C_T changed by (76) to make up for it."""
        if self.psi_min is not None:
            raise InputError("(76) is for a delta gap; for a finite gap just set terms")
        old, new = highest_mode(self) or 0, checks.integer("terms", terms)
        between = self.loop.capacitance(np.arange(min(old, new), max(old, new)) + 1).sum()
        return replace(self, terms=new, ct=self.ct - math.copysign(between, new - old))


def highest_mode(antenna: Antenna) -> int | None:
    """N, or None for the converged sum."""
    return DEFAULT_TERMS if antenna.terms is None and antenna.psi_min is None else antenna.terms


def default_form(antenna: Antenna) -> str:
    """The form of the current that goes with the feed."""
    return "converged" if highest_mode(antenna) is None else "corrected"


def shunted_admittance(antenna: Antenna, f: Array) -> Array:
    """Y + jωC_T."""
    radiated, lost, susceptance = admittance_parts(antenna, f)
    return radiated + lost + 1j * susceptance


def series_impedance(antenna: Antenna, f: Array) -> Array:
    """R_T + jωL_T."""
    return antenna.rt + 2j * np.pi * antenna.lt * f


def terminal_impedance(antenna: Antenna, f: Array) -> Array:
    """Z_ant at frequencies that have been checked."""
    return 1 / shunted_admittance(antenna, f) + series_impedance(antenna, f)


def impedance_slope(antenna: Antenna, f: Array, y: Array) -> Array:
    """ω·dZ/dω, from the shunted admittance `y`, which is smooth where Z is not."""
    below, above = (shunted_admittance(antenna, f * (1 + step)) for step in (-_STEP, _STEP))
    return (below - above) / (2 * _STEP * y * y) + 2j * np.pi * f * antenna.lt


def quality(z: Array, slope: Array) -> Array:
    """The unloaded Q, from Z and ω·dZ/dω."""
    return abs(slope + 1j * abs(z.imag)) / (2 * z.real)


def resistances(antenna: Antenna, f: Array) -> tuple[Array, Array]:
    """The radiation and the loss resistance at frequencies that have been checked."""
    radiated, lost, susceptance = admittance_parts(antenna, f)
    square = (radiated + lost) ** 2 + susceptance**2
    return radiated / square, lost / square + antenna.rt


def check_antenna(antenna: Antenna, f: ArrayLike) -> Array:
    """Validate frequencies, and warn where they stretch the model."""
    f = check_loop(antenna.loop, f)
    check_gap(antenna.loop, antenna.psi_min, f)
    terms = highest_mode(antenna)
    if terms is not None and f.size:
        needed = terms_needed(antenna.loop, f.max())
        if terms < needed:
            warn(
                f"{terms} terms are too few for a band up to {engineering(f.max(), 'Hz')}; "
                f"use {needed} or more"
            )
        if antenna.psi_min is not None:
            _check_terms_for_the_wire(antenna, "leave out terms for the converged sum")
    return f


def terms_needed(loop: Loop, f_max: float) -> int:
    """4·ka, below which modes that matter are missing."""
    return math.ceil(4 * PAPER_KA * f_max / loop.f_max - 0.01)


def gap_limit(loop: Loop, psi_min: float | None) -> float:
    """The highest frequency for this gap."""
    return _LONGEST_GAP / (psi_min * float(loop.ka(1.0))) if psi_min else math.inf


def check_gap(loop: Loop, psi_min: float | None, f: Array) -> None:
    """Warn of a gap that is not short beside the wavelength, and refuse one that is long."""
    limit = gap_limit(loop, psi_min)
    phase = float(f.max(initial=0)) / limit * _LONGEST_GAP
    if phase > _LONGEST_GAP * SLACK:
        raise InputError(
            f"ka*psi_min is {phase:.3g}: the gap is too long beside the wavelength for R to be "
            f"physical; keep the band below {engineering(limit, 'Hz')}, "
            "or narrow the gap"
        )
    if phase > _SHORT_GAP * SLACK:
        start = engineering(limit * _SHORT_GAP / _LONGEST_GAP, "Hz")
        warn(
            f"ka*psi_min is above {_SHORT_GAP} from {start} up: "
            "the gap is not short beside the wavelength there, so R is approximate"
        )


def check_efficiency(radiation: Array, loss: Array) -> None:
    """Warn where the efficiency is not between 0 and 1."""
    if (np.minimum(radiation, loss) < -_ROUNDING * abs(radiation)).any():
        warn(
            "the loss resistance is negative in this band, so the efficiency means nothing there; "
            "check for a negative R_T"
        )


def gap_angle(gap: object, psi_min: float | None, radius: float) -> float:
    """ψ_min of a gap of this length, in a wire as long as a circle of this radius."""
    if psi_min is not None:
        raise InputError("`psi_min` and `gap` say the same; give only one")
    diameter = 2 * radius
    limits = _SMALLEST_ANGLE * diameter, diameter * math.pi / 4
    return checks.quantity("gap", gap, *limits, "m") / diameter


def _sums(
    antenna: Antenna, psi: Array, f: Array, terms: int | None, order: int
) -> tuple[Array, ...]:
    loop = antenna.loop
    x = f * (2 * math.pi * transit_time(loop))
    radiated, lost, susceptance = modes.mode_sum(loop.thickness, x, zeta_of(loop, f), psi, terms)
    if order and terms is not None:
        susceptance += modes.asymptotic_susceptance(loop.thickness, x, psi, terms, order)
    return radiated / loop.eta, lost / loop.eta, susceptance / loop.eta


def admittance_parts(antenna: Antenna, f: Array) -> tuple[Array, Array, Array]:
    """Radiation conductance, loss conductance and susceptance behind L_T and R_T, in S."""
    if not f.size:
        return f, f, f
    psi = np.array([antenna.psi_min or 0.0])
    sums = _sums(antenna, psi, f.ravel(), highest_mode(antenna), int(antenna.psi_min is not None))
    radiated, lost, susceptance = (part.reshape(f.shape) for part in sums)
    return radiated, lost, susceptance + 2 * np.pi * f * antenna.ct


def _check_terms_for_the_wire(antenna: Antenna, remedy: str) -> None:
    terms, needed = highest_mode(antenna), terms_for_the_wire(antenna.loop)
    if terms is not None and terms < needed:
        warn(
            f"{terms} terms are too few near the gap for a wire this thin; "
            f"use {needed} or more, or {remedy}"
        )
