"""A matching network as a chain of lossy parts, listed from the source to the antenna."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from loopnet.base.arrays import Array


@dataclass(frozen=True)
class Stage:
    """A capacitor or inductor in series or in shunt.

    Its loss is the series resistance that gives it `q` at the design frequency `f0`. A stage that
    is `split` stands as two equal parts, one in each leg.
    """

    kind: str
    shunt: bool
    value: float | Array  # of one part; an array evaluates many trial values at once
    q: float
    f0: float
    split: bool = False

    @property
    def count(self) -> int:
        return 2 if self.split else 1

    @property
    def esr(self) -> float | Array:
        product = 2 * math.pi * self.f0 * self.value
        return (product if self.kind == "L" else 1 / product) / self.q

    def part_impedance(self, f: Array | float) -> Array:
        product = 2j * np.pi * np.asarray(f) * self.value
        return (product if self.kind == "L" else 1 / product) + self.esr

    def impedance(self, f: Array | float) -> Array:
        return self.count * self.part_impedance(f)


Chain = tuple[Stage, ...]


def part_names(chain: Chain) -> list[tuple[int, str]]:
    """Each part's stage, and its name: C1, or C1a and C1b for a split pair."""
    return [
        (i, f"{stage.kind}{i + 1}{leg}")
        for i, stage in enumerate(chain)
        for leg in ("ab" if stage.split else [""])
    ]


def input_impedance(chain: Chain, load: Array | complex, f: Array | float) -> Array:
    z = np.asarray(load)
    for stage in reversed(chain):
        z = 1 / (1 / z + 1 / stage.impedance(f)) if stage.shunt else z + stage.impedance(f)
    return z


def currents(chain: Chain, load: complex, f: float) -> tuple[list[complex], complex]:
    """The current in each stage and at the input, when 1 A flows into the `load`."""
    voltage, current = load, 1 + 0j
    found = []
    for stage in reversed(chain):
        z = complex(stage.impedance(f))
        found.append(voltage / z if stage.shunt else current)
        if stage.shunt:
            current += voltage / z
        else:
            voltage += z * current
    return found[::-1], current


def scattering(chain: Chain, f: Array, z0: float) -> Array:
    """The chain's S-matrices, port 1 facing the source."""
    a, b, c, d = (np.full(f.size, value, complex) for value in (1, 0, 0, 1))
    for stage in chain:
        z = stage.impedance(f) / z0
        a, b, c, d = (a + b / z, b, c + d / z, d) if stage.shunt else (a, a * z + b, c, c * z + d)
    through = np.full(f.size, 2)
    s = np.stack([a + b - c - d, through, through, b + d - a - c]) / (a + b + c + d)
    return s.T.reshape(-1, 2, 2)
