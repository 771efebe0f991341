"""One matching network on its antenna: what it achieves, and what its parts must withstand."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from loopnet.base import checks
from loopnet.base.arrays import Array
from loopnet.base.networks import network, one_port, reference, reflection
from loopnet.base.roots import sign_changes
from loopnet.base.units import engineering
from loopnet.matching.network import Chain, currents, input_impedance, scattering
from loopnet.matching.sections import l_sections, shape
from loopnet.matching.standard import best_combination
from loopnet.model.antenna import Antenna, resistances, shunted_admittance, terminal_impedance
from loopnet.model.loop import frequency_limits, in_range

if TYPE_CHECKING:
    import skrf

UNIT = {"C": "F", "L": "H"}
_BUILDABLE = {"C": (0.1e-12, 10e-6), "L": (0.5e-9, 0.1)}
_VSWR_2 = 1 / 3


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


@dataclass(frozen=True, eq=False)
class Solution:
    """A matching network with its antenna behind it. `loopnet.match` makes these.

    Attributes
    ----------
    antenna : Antenna
    frequency, z0, power, capacitor_q, inductor_q, series
        As given to `match`. `power` is the source's available power.
    """

    antenna: Antenna
    frequency: float
    z0: complex
    power: float
    capacitor_q: float
    inductor_q: float
    series: str | None
    _chain: Chain = field(repr=False)
    _exact_chain: Chain = field(repr=False)

    @property
    def topology(self) -> str:
        """The network in words, from the source to the antenna."""
        words = [f"{'shunt' if s.shunt else 'series'} {s.kind}" for s in self._chain]
        balanced = any(stage.split for stage in self._chain)
        return ("balanced " * balanced + ", ".join(words)) or "no network"

    @cached_property
    def exact(self) -> Solution:
        """This solution with its exact values in place of standard ones."""
        return replace(self, series=None, _chain=self._exact_chain) if self.series else self

    @cached_property
    def trimmed(self) -> Solution:
        """This solution with standard values, but the trimmer set for the best match."""
        if not (self.series and self._chain):
            return self
        chain = best_combination(
            self._exact_chain, self._load, self.z0, self.series, self.exact._trimmer
        )
        return replace(self, _chain=chain)

    @cached_property
    def parts(self) -> list[Part]:
        """The parts, from the source to the antenna."""
        exact, parts = self.exact, []
        for i, (stage, current) in enumerate(zip(self._chain, self._currents, strict=True)):
            voltage = math.sqrt(2) * current * float(abs(stage.part_impedance(self.frequency)))
            for leg in "ab" if stage.split else [""]:
                parts.append(
                    Part(
                        f"{stage.kind}{i + 1}{leg}",
                        stage.kind,
                        "shunt" if stage.shunt else "series",
                        float(stage.value),
                        stage.q,
                        voltage,
                        current,
                        current**2 * float(stage.esr),
                        exact._drifts[i],
                        i == exact._trimmer,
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
        return float(vswr(np.array(self.s11)))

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
        return self._antenna_current**2 * self._resistances[0]

    @property
    def wire_loss(self) -> float:
        """The power lost in the wire and in R_T, in W."""
        return self._antenna_current**2 * self._resistances[1]

    @property
    def reflected_power(self) -> float:
        """The available power that the network does not accept, in W."""
        return self.power * abs(self.s11) ** 2

    @property
    def loop_current(self) -> float:
        """The RMS current in the wire at the feed, in A."""
        f = np.array(self.frequency)
        in_ct = 2j * np.pi * f * self.antenna.ct / shunted_admittance(self.antenna, f)
        return self._antenna_current * float(abs(1 - in_ct))

    @cached_property
    def bandwidth(self) -> float | None:
        """The width in Hz over which the VSWR stays below 2.

        It is zero if the VSWR is above 2 at the design frequency, and None if the band has no end.
        """
        return self._width(_VSWR_2)

    @cached_property
    def bandwidth_3db(self) -> float | None:
        """Likewise, the width over which half the available power is accepted."""
        return self._width(math.sqrt(0.5))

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

        return match_netlist(self, name, dialect)

    def retuned(self, f: float) -> Solution | None:
        """The same topology matched exactly at `f`, or None if it cannot be."""
        f = checks.number("frequency", f, 0, math.inf, "Hz")
        load = complex(terminal_impedance(self.antenna, in_range(self.antenna.loop, f)))
        q = {"C": self.capacitor_q, "L": self.inductor_q}
        alike = [c for c in l_sections(load, self.z0, f, q) if shape(c) == shape(self._chain)]

        def distance(chain: Chain) -> float:
            return sum(
                abs(math.log(a.value / b.value))
                for a, b in zip(chain, self._exact_chain, strict=True)
            )

        if load.real <= 0 or not alike:
            return None
        chain = min(alike, key=distance)
        return replace(self, frequency=f, series=None, _chain=chain, _exact_chain=chain)

    @cached_property
    def _load(self) -> Array:
        return terminal_impedance(self.antenna, np.array(self.frequency))

    @cached_property
    def _resistances(self) -> list[float]:
        return [float(r) for r in resistances(self.antenna, np.array(self.frequency))]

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

        low, high = _edges(excess, 1)
        return None if low is None or high is None else (high - low) * self.frequency

    @cached_property
    def _drifts(self) -> list[tuple[float | None, float | None]]:
        drifts = []
        for i, stage in enumerate(self._chain):

            def excess(ratio: Array, i: int = i, split: bool = stage.split) -> Array:
                # One of a split pair drifts alone, and the two act as their harmonic mean.
                factor = 2 * ratio / (1 + ratio) if split else ratio
                chain = list(self._chain)
                chain[i] = replace(chain[i], value=chain[i].value * factor)
                z = input_impedance(tuple(chain), self._load, self.frequency)
                return abs(reflection(z, self.z0)) - _VSWR_2

            low, high = _edges(excess, 7)
            drifts.append((None if low is None else 1 - low, None if high is None else high - 1))
        return drifts

    @cached_property
    def _trimmer(self) -> int | None:
        """The stage that may drift least."""
        least = [min(d for d in (*drift, math.inf) if d is not None) for drift in self._drifts]
        return int(np.argmin(least)) if least else None


def vswr(s: Array) -> Array:
    size = np.minimum(abs(s), 1 - 1e-16)
    return (1 + size) / (1 - size)


def _edges(excess: Callable[[Array], Array], reach: float) -> list[float | None]:
    """The ratios nearest to 1, below and above, at which `excess` turns positive."""
    steps = np.concatenate([[0], np.geomspace(1e-13, 0.01, 50), np.linspace(0.01, reach, 200)[1:]])
    edges: list[float | None] = []
    for ratios in (np.exp(-steps), np.exp(steps)):
        beyond = np.flatnonzero(excess(ratios)[1:] > 0)
        found = sign_changes(excess, ratios[beyond[0] :][:2])[0] if beyond.size else beyond
        edges.append(float(found[0]) if found.size else None)
    return edges
