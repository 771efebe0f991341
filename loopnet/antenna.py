"""The antenna seen at its terminals: a loop, its feed gap and the terminal-zone network."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from loopnet import checks
from loopnet.checks import Array
from loopnet.constants import DEFAULT_TERMS, EPS0, SLACK
from loopnet.errors import InputError, warn
from loopnet.loop import Loop
from loopnet.networks import one_port
from loopnet.roots import sign_changes
from loopnet.theory import modes, tail
from loopnet.units import engineering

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
        return self._impedance(self._checked(f))

    def admittance(self, f: ArrayLike) -> Array:
        """1/Z_ant in S."""
        return 1 / self.impedance(f)

    def to_network(self, f: ArrayLike, z0: float = 50.0) -> skrf.Network:
        """The antenna as a scikit-rf one-port with reference impedance `z0`."""
        return one_port(f, self.impedance(f), z0, "loop")

    def radiation_resistance(self, f: ArrayLike) -> Array:
        """The part of the terminal resistance that radiates, in Ω."""
        return self._resistances(self._checked(f))[0]

    def loss_resistance(self, f: ArrayLike) -> Array:
        """The part of the terminal resistance that heats the wire and R_T, in Ω."""
        return self._resistances(self._checked(f))[1]

    def efficiency(self, f: ArrayLike) -> Array:
        """Radiated power over the power accepted at the terminals."""
        radiation, loss = self._resistances(self._checked(f))
        return radiation / (radiation + loss)

    def unloaded_q(self, f: ArrayLike) -> Array:
        """The Q when tuned by a lossless series part: ω·|dZ/dω + j|X|/ω|/(2R).

        For a small loop this is X/R. Unlike X/R it stays meaningful through the resonances.
        """
        f = self._checked(f)
        step = 1e-6
        # The sum is smooth where Z is not, so differentiate that.
        below, y, above = (self._shunted(f * (1 + k * step)) for k in (-1, 0, 1))
        z = 1 / y + self._series(f)
        slope = (below - above) / (2 * step * y * y) + 2j * np.pi * f * self.lt
        return abs(slope + 1j * abs(z.imag)) / (2 * z.real)

    def resonances(
        self, f_min: float | None = None, f_max: float | None = None
    ) -> list[tuple[float, str]]:
        """Each frequency in the band at which X is zero, with its kind: "series" or "parallel"."""
        low, high = self._checked(self.loop._band(f_min, f_max))
        steps = np.arange(low, high, self.loop.f_max / 500)
        f = np.union1d(np.geomspace(low, high, 300), steps)
        # Next to a sharp anti-resonance L_T can make a series resonance; look on both sides.
        poles = sign_changes(lambda f: self._shunted(f).imag, f)[0]
        offsets = np.outer([-1, 1], np.geomspace(1e-9, 1e-2, 15)).ravel()
        f = np.union1d(f, np.outer(poles, 1 + offsets).clip(low, high))
        zeros, rising = sign_changes(lambda f: self._impedance(f).imag, f)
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
        form = form or self._default_form
        if form not in _CURRENT_ORDERS:
            raise InputError(f"form {form!r:.40} is unknown; use {', '.join(_CURRENT_ORDERS)}")
        f = self._checked(f)
        turn = abs(checks.reals("psi", psi)) % (2 * np.pi)
        angle = np.minimum(turn, 2 * np.pi - turn)
        diverges = (angle < _SMALLEST_ANGLE) & (form != "truncated")
        if diverges.any():
            warn("the current diverges at psi = 0, where the source is; it has no value there")
        terms = self._highest_mode
        if form == "converged":
            terms = None
        elif terms is None:
            terms = self.loop.recommended_terms(float(f.max(initial=1.0)))
        elif form != "truncated":
            self._check_terms_for_the_wire("ask for the converged form")

        def table(angle: Array, f: Array) -> Array:
            radiated, lost, susceptance = self._sums(angle, f, terms, _CURRENT_ORDERS[form])
            divider = 1 + self._series(f) * self._shunted(f)
            return (radiated + lost + 1j * susceptance) / divider

        current = checks.broadcast(table, np.where(diverges, np.pi, angle), f)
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
        old, new = self._highest_mode or 0, checks.integer("terms", terms)
        between = self.loop.capacitance(np.arange(min(old, new), max(old, new)) + 1).sum()
        return replace(self, terms=new, ct=self.ct - math.copysign(between, new - old))

    @property
    def _highest_mode(self) -> int | None:
        return DEFAULT_TERMS if self.terms is None and self.psi_min is None else self.terms

    @property
    def _default_form(self) -> str:
        return "converged" if self._highest_mode is None else "corrected"

    def _sums(self, psi: Array, f: Array, terms: int | None, order: int) -> tuple[Array, ...]:
        loop = self.loop
        x = loop.ka(f)
        radiated, lost, susceptance = modes.mode_sum(loop.thickness, x, loop._zeta(f), psi, terms)
        if order and terms is not None:
            susceptance += modes.asymptotic_susceptance(loop.thickness, x, psi, terms, order)
        return radiated / loop.eta, lost / loop.eta, susceptance / loop.eta

    def _parts(self, f: Array) -> tuple[Array, Array, Array]:
        """Radiation conductance, loss conductance and susceptance behind L_T and R_T, in S."""
        if not f.size:
            return f, f, f
        psi = np.array([self.psi_min or 0.0])
        sums = self._sums(psi, f.ravel(), self._highest_mode, int(self.psi_min is not None))
        radiated, lost, susceptance = (part.reshape(f.shape) for part in sums)
        return radiated, lost, susceptance + 2 * np.pi * f * self.ct

    def _shunted(self, f: Array) -> Array:
        """Y + jωC_T."""
        radiated, lost, susceptance = self._parts(f)
        return radiated + lost + 1j * susceptance

    def _series(self, f: Array) -> Array:
        return self.rt + 2j * np.pi * self.lt * f

    def _impedance(self, f: Array) -> Array:
        return 1 / self._shunted(f) + self._series(f)

    def _resistances(self, f: Array) -> tuple[Array, Array]:
        radiated, lost, susceptance = self._parts(f)
        square = (radiated + lost) ** 2 + susceptance**2
        return radiated / square, lost / square + self.rt

    def _checked(self, f: ArrayLike) -> Array:
        """Validate frequencies, and warn where they stretch the model."""
        f = self.loop._checked(f)
        terms = self._highest_mode
        if terms is not None and f.size:
            needed = math.ceil(4 * float(self.loop.ka(f.max())) - 0.01)
            if terms < needed:
                warn(
                    f"{terms} terms are too few for a band up to {engineering(f.max(), 'Hz')}; "
                    f"use {needed} or more"
                )
            if self.psi_min is not None:
                self._check_terms_for_the_wire("leave out terms for the converged sum")
        return f

    def _check_terms_for_the_wire(self, remedy: str) -> None:
        terms, needed = self._highest_mode, self.loop._terms_for_the_wire
        if terms is not None and terms < needed:
            warn(
                f"{terms} terms are too few near the gap for a wire this thin; "
                f"use {needed} or more, or {remedy}"
            )
