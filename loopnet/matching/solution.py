"""One matching network on its antenna: what it achieves, and what its parts must withstand."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from loopnet.base import checks
from loopnet.base.arrays import Array
from loopnet.base.networks import network, one_port, reference, reflection
from loopnet.base.units import engineering
from loopnet.matching import margins
from loopnet.matching.network import Chain, currents, input_impedance, scattering
from loopnet.matching.sections import l_sections
from loopnet.matching.standard import best_combination
from loopnet.matching.terminals import Terminals, terminals_of
from loopnet.model.antenna import Antenna, terminal_impedance
from loopnet.model.loop import frequency_limits, in_range

if TYPE_CHECKING:
    import skrf

UNIT = {"C": "F", "L": "H"}
_BUILDABLE = {"C": (0.1e-12, 10e-6), "L": (0.5e-9, 0.1)}
_MATCHED = 1e-4  # |S11|; a root that misses this is lost in rounding


@dataclass(frozen=True)
class Part:
    """A capacitor or inductor of the network.

    Attributes
    ----------
    name, kind, position : str
        Such as "C1"; "C" or "L"; "series" or "shunt".
    value : float
        In F or H.
    q, peak_voltage, rms_current, loss : float
        Its Q, and at the design frequency and power its V, A and W.
    drift : tuple of float or None
        By what fraction the exact design's value may fall and rise before the VSWR is 2. None
        means by any amount.
    trimmer : bool
        Whether this is the part that must be adjustable.
    """

    name: str
    kind: str
    position: Literal["series", "shunt"]
    value: float
    q: float
    peak_voltage: float
    rms_current: float
    loss: float
    drift: tuple[float | None, float | None]
    trimmer: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """A matching network with its antenna behind it. `loopnet.match` makes these.

    Attributes
    ----------
    antenna : Antenna
    frequency, z0, power, capacitor_q, inductor_q, series
        As given to `match`. `power` is the source's available power.
    number : int
        Its place in the ranking, from 1.
    """

    antenna: Antenna
    frequency: float
    z0: complex
    power: float
    capacitor_q: float
    inductor_q: float
    series: str | None = None
    number: int = 1
    _terminals: Terminals = field(repr=False)
    _chain: Chain = field(default=(), repr=False)
    _exact: Solution | None = field(default=None, repr=False)  # if this has standard values
    _exact_chain: Chain = field(default=(), repr=False)

    @property
    def topology(self) -> str:
        """The network in words, from the source to the antenna."""
        words = [f"{'shunt' if s.shunt else 'series'} {s.kind}" for s in self._chain]
        balanced = any(stage.split for stage in self._chain)
        return ("balanced " * balanced + ", ".join(words)) or "no network"

    @property
    def exact(self) -> Solution:
        """This solution with its exact values in place of standard ones."""
        return self._exact or self

    @cached_property
    def trimmed(self) -> Solution:
        """This solution with standard values, but the trimmer set for the best match."""
        if not (self.series and self._chain):
            return self
        trimmer = margins.tightest(self._drifts)
        chain = best_combination(self._exact_chain, self._load, self.z0, self.series, trimmer)
        return replace(self, _chain=chain)

    @cached_property
    def parts(self) -> list[Part]:
        """The parts, from the source to the antenna."""
        parts = []
        for i, (stage, current) in enumerate(zip(self._chain, self._currents, strict=True)):
            voltage = math.sqrt(2) * current * float(abs(stage.part_impedance(self.frequency)))
            for leg in "ab" if stage.split else [""]:
                parts.append(
                    Part(
                        name=f"{stage.kind}{i + 1}{leg}",
                        kind=stage.kind,
                        position="shunt" if stage.shunt else "series",
                        value=float(stage.value),
                        q=stage.q,
                        peak_voltage=voltage,
                        rms_current=current,
                        loss=current**2 * float(stage.esr),
                        drift=self._drifts[i],
                        trimmer=i == margins.tightest(self._drifts),
                    )
                )
        return parts

    @property
    def s11(self) -> complex:
        """The reflection at the design frequency, as a power wave against `z0`."""
        z = input_impedance(self._chain, self._load, self.frequency)
        return complex(reflection(z, self.z0))

    @property
    def vswr(self) -> float:
        """The VSWR at the design frequency."""
        return float(margins.vswr(np.array(self.s11)))

    @property
    def efficiency(self) -> float:
        """Radiated power over the power that the network accepts; for the rest, see `vswr`."""
        lost = self.wire_loss + sum(
            stage.count * current**2 * float(stage.esr)
            for stage, current in zip(self._chain, self._currents, strict=True)
        )
        return self.radiated_power / (self.radiated_power + lost)

    @property
    def radiated_power(self) -> float:
        """In W."""
        return self._antenna_current**2 * self._terminals.radiated

    @property
    def wire_loss(self) -> float:
        """The power lost in the wire and in R_T, in W."""
        return self._antenna_current**2 * self._terminals.wire

    @property
    def reflected_power(self) -> float:
        """The available power that the network does not accept, in W."""
        return self.power * abs(self.s11) ** 2

    @property
    def loop_current(self) -> float:
        """The RMS current in the wire at the feed, in A."""
        return self._antenna_current * self._terminals.loop_current

    @cached_property
    def bandwidth(self) -> float | None:
        """The width in Hz over which the VSWR stays below 2.

        It is zero if the VSWR is above 2 at the design frequency, and None if the band has no end.
        """
        return self._width(margins.VSWR_2)

    @cached_property
    def bandwidth_3db(self) -> float | None:
        """Likewise, the width over which half the available power is accepted."""
        return self._width(margins.HALF_POWER)

    @property
    def loaded_q(self) -> float | None:
        """The design frequency over the 3 dB bandwidth. The unloaded Q is twice this."""
        return self.frequency / self.bandwidth_3db if self.bandwidth_3db else None

    @property
    def notes(self) -> list[str]:
        """Why the values cannot be built, if they cannot."""
        notes = []
        for part in self.parts:
            low, high = _BUILDABLE[part.kind]
            if not low <= part.value <= high:
                why = (
                    "below the strays of any layout"
                    if part.value < low
                    else "too large for an RF part"
                )
                notes.append(f"{part.name} of {engineering(part.value, UNIT[part.kind])} is {why}")
        return notes

    def impedance(self, f: ArrayLike) -> Array:
        """The impedance in Ω that the source sees."""
        return input_impedance(self._chain, self.antenna.impedance(f), checks.frequencies(f))

    def to_network(self, f: ArrayLike, z0: float | None = None) -> skrf.Network:
        """The matched antenna as a one-port; `z0` defaults to the source's resistance."""
        return one_port(f, self.impedance(f), self.z0.real if z0 is None else z0, "matched_loop")

    def to_two_port(self, f: ArrayLike, z0: float | None = None) -> skrf.Network:
        """The network alone, port 1 facing the source, so that it cascades with the antenna."""
        z0 = reference(self.z0.real if z0 is None else z0)
        return network(f, scattering(self._chain, checks.frequencies(f).ravel(), z0), z0, "match")

    def to_spice(self, name: str = "loop", dialect: str = "spice") -> str:
        """Subcircuits `name`_antenna, `name`_network, and `name`, which joins them on pins p, n."""
        from loopnet.matching.netlist import match_netlist

        return match_netlist(self, self._chain, self._load, name, dialect)

    def retuned(self, f: float) -> Solution | None:
        """The same topology matched exactly at `f`, or None if it cannot be."""
        f = checks.number("frequency", f, 0, math.inf, "Hz")
        terminals = terminals_of(self.antenna, float(in_range(self.antenna.loop, f)))
        bare = replace(self, frequency=f, series=None, _terminals=terminals, _exact=None)
        alike = [each for each in solutions_for(bare, terminals) if each.topology == self.topology]

        def distance(other: Solution) -> float:
            pairs = zip(other.parts, self.exact.parts, strict=True)
            return sum(abs(math.log(a.value / b.value)) for a, b in pairs)

        if len(alike) > 1:
            return min(alike, key=distance)
        return alike[0] if alike else None

    @property
    def _load(self) -> complex:
        return self._terminals.impedance

    @cached_property
    def _antenna_current(self) -> float:
        emf = 2 * math.sqrt(self.power * self.z0.real)
        z = complex(input_impedance(self._chain, self._load, self.frequency))
        return abs(emf / (self.z0 + z) / currents(self._chain, self._load, self.frequency)[1])

    @cached_property
    def _currents(self) -> list[float]:
        per_ampere = currents(self._chain, self._load, self.frequency)[0]
        return [abs(current) * self._antenna_current for current in per_ampere]

    def _reflection(self, f: Array) -> Array:
        return reflection(
            input_impedance(self._chain, terminal_impedance(self.antenna, f), f), self.z0
        )

    def _width(self, level: float) -> float | None:
        if abs(self.s11) >= level:
            return 0.0
        lowest, highest = frequency_limits(self.antenna.loop)

        def excess(ratio: Array) -> Array:
            return abs(self._reflection((self.frequency * ratio).clip(lowest, highest))) - level

        low, high = margins.edges(excess, reach=1)
        return None if low is None or high is None else (high - low) * self.frequency

    @cached_property
    def _drifts(self) -> list[margins.Drift]:
        return margins.drifts(self._exact_chain, self._load, self.z0)


def solutions_for(
    bare: Solution, terminals: Terminals, series: str | None = None
) -> list[Solution]:
    """Each L-section in the setting of `bare`, ranked; with a `series`, in its standard values."""
    load = terminals.impedance
    if load.real <= 0:
        return []
    q = {"C": bare.capacitor_q, "L": bare.inductor_q}
    pairs = [
        (replace(bare, _chain=chain, _exact_chain=chain), chain)
        for chain in l_sections(load, bare.z0, bare.frequency, q)
    ]
    pairs = [(each, chain) for each, chain in pairs if abs(each.s11) < _MATCHED]
    exact = _numbered([each for each, _ in pairs])
    found = exact
    if series:
        standard = [best_combination(chain, load, bare.z0, series) for _, chain in pairs]
        found = _numbered(
            [
                replace(each, series=series, _chain=chain, _exact=each)
                for each, chain in zip(exact, standard, strict=True)
            ]
        )
    return sorted(found, key=lambda solution: solution.number)


def _numbered(solutions: list[Solution]) -> list[Solution]:
    """The solutions in the same order, each with its rank."""
    # Rounding keeps a balanced form behind its twin, which has the same efficiency.
    ranking = sorted(solutions, key=lambda solution: -float(f"{solution.efficiency:.9g}"))
    return [replace(each, number=ranking.index(each) + 1) for each in solutions]
