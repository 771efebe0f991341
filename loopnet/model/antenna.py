"""The antenna seen at its terminals: a loop, its feed gap and the terminal-zone network."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from loopnet.base import checks
from loopnet.base.arrays import Array, broadcast
from loopnet.base.constants import DEFAULT_TERMS, EPS0, SLACK
from loopnet.base.errors import InputError
from loopnet.base.networks import one_port
from loopnet.base.notices import warn
from loopnet.base.roots import sign_changes
from loopnet.base.units import engineering
from loopnet.model.loop import Loop, band_of, check_loop, terms_for_the_wire, zeta_of
from loopnet.theory import modes, tail

if TYPE_CHECKING:
    import skrf

_CURRENT_ORDERS = {"truncated": 0, "corrected": 1, "second-order": 2, "converged": 0}
_SMALLEST_ANGLE = 1e-9


@dataclass(frozen=True)
class Antenna:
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
    """

    loop: Loop
    terms: int | None = None
    psi_min: float | None = None
    lt: float = 0.0
    ct: float = 0.0
    rt: float = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.loop, Loop):
            raise InputError("an Antenna needs a Loop; write Antenna(Loop(radius, wire_diameter))")
        for name, limit, unit in (("lt", 0.1, "H"), ("ct", 1e-3, "F"), ("rt", 1e9, "ohm")):
            value = checks.number(name, getattr(self, name), -limit, limit, unit)
            object.__setattr__(self, name, value)
        if self.terms is not None:
            object.__setattr__(self, "terms", checks.integer("terms", self.terms))
        if self.psi_min is not None:
            psi = checks.number("psi_min", self.psi_min, _SMALLEST_ANGLE, math.pi / 4, "rad")
            object.__setattr__(self, "psi_min", psi)
            if math.degrees(psi) * SLACK >= 10:
                warn(
                    f"psi_min is {math.degrees(psi):.3g} deg: from 10 deg the gap is not narrow, "
                    "as the theory assumes, so results are approximate"
                )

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
        return radiation / (radiation + loss)

    def unloaded_q(self, f: ArrayLike) -> Array:
        """The Q when tuned by a lossless series part: ω·|dZ/dω + j|X|/ω|/(2R).

        For a small loop this is X/R. Unlike X/R it stays meaningful through the resonances.
        """
        f = check_antenna(self, f)
        step = 1e-6
        # The sum is smooth where Z is not, so differentiate that.
        below, y, above = (shunted_admittance(self, f * (1 + k * step)) for k in (-1, 0, 1))
        z = 1 / y + series_impedance(self, f)
        slope = (below - above) / (2 * step * y * y) + 2j * np.pi * f * self.lt
        return abs(slope + 1j * abs(z.imag)) / (2 * z.real)

    def resonances(
        self, f_min: float | None = None, f_max: float | None = None
    ) -> list[tuple[float, str]]:
        """Each frequency in the band at which X is zero, with its kind: "series" or "parallel"."""
        low, high = check_antenna(self, band_of(self.loop, f_min, f_max))
        steps = np.arange(low, high, self.loop.f_max / 500)
        f = np.union1d(np.geomspace(low, high, 300), steps)
        # Next to a sharp anti-resonance L_T can make a series resonance; look on both sides.
        poles = sign_changes(lambda f: shunted_admittance(self, f).imag, f)[0]
        offsets = np.outer([-1, 1], np.geomspace(1e-9, 1e-2, 15)).ravel()
        f = np.union1d(f, np.outer(poles, 1 + offsets).clip(low, high))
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
    radiated, lost, susceptance = _parts(antenna, f)
    return radiated + lost + 1j * susceptance


def series_impedance(antenna: Antenna, f: Array) -> Array:
    """R_T + jωL_T."""
    return antenna.rt + 2j * np.pi * antenna.lt * f


def terminal_impedance(antenna: Antenna, f: Array) -> Array:
    """Z_ant at frequencies that have been checked."""
    return 1 / shunted_admittance(antenna, f) + series_impedance(antenna, f)


def resistances(antenna: Antenna, f: Array) -> tuple[Array, Array]:
    """The radiation and the loss resistance at frequencies that have been checked."""
    radiated, lost, susceptance = _parts(antenna, f)
    square = (radiated + lost) ** 2 + susceptance**2
    return radiated / square, lost / square + antenna.rt


def check_antenna(antenna: Antenna, f: ArrayLike) -> Array:
    """Validate frequencies, and warn where they stretch the model."""
    f = check_loop(antenna.loop, f)
    terms = highest_mode(antenna)
    if terms is not None and f.size:
        needed = math.ceil(4 * float(antenna.loop.ka(f.max())) - 0.01)
        if terms < needed:
            warn(
                f"{terms} terms are too few for a band up to {engineering(f.max(), 'Hz')}; "
                f"use {needed} or more"
            )
        if antenna.psi_min is not None:
            _check_terms_for_the_wire(antenna, "leave out terms for the converged sum")
    return f


def _sums(
    antenna: Antenna, psi: Array, f: Array, terms: int | None, order: int
) -> tuple[Array, ...]:
    loop = antenna.loop
    x = loop.ka(f)
    radiated, lost, susceptance = modes.mode_sum(loop.thickness, x, zeta_of(loop, f), psi, terms)
    if order and terms is not None:
        susceptance += modes.asymptotic_susceptance(loop.thickness, x, psi, terms, order)
    return radiated / loop.eta, lost / loop.eta, susceptance / loop.eta


def _parts(antenna: Antenna, f: Array) -> tuple[Array, Array, Array]:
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
