"""Every L-section that matches a load, solved exactly with the parts' losses."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from loopnet.matching.network import Chain, Stage

_NEGLIGIBLE = 1e-9


def l_sections(load: complex, source: complex, f: float, q: dict[str, float]) -> list[Chain]:
    """The chains that show `source` its conjugate, the balanced all-capacitor forms included."""
    omega = 2 * math.pi * f
    # A part's impedance is |X| times this, and its admittance 1/|X| times the reciprocal.
    direction = {"C": complex(1 / q["C"], -1), "L": complex(1 / q["L"], 1)}
    wanted = source.conjugate()

    def stage(kind: str, shunt: bool, size: float) -> Chain:
        if size == 0:
            return ()
        reactance = 1 / size if shunt else size
        value = reactance / omega if kind == "L" else 1 / (omega * reactance)
        return (Stage(kind, shunt, value, q[kind], f),)

    chains: list[Chain] = []
    for outer, inner in product("CL", repeat=2):
        for u, v in _solve(1 / load, 1 / direction[inner], wanted, direction[outer]):
            chains.append(stage(outer, False, u) + stage(inner, True, v))
        for u, v in _solve(load, direction[inner], 1 / wanted, 1 / direction[outer]):
            chains.append(stage(outer, True, u) + stage(inner, False, v))
    # A match that needs fewer than two parts turns up under several topologies.
    distinct = {(_shape(c), f"{c[0].value:.5g}" if c else ""): c for c in chains}
    chains = list(distinct.values())
    return chains + [_balanced(chain) for chain in chains if _can_balance(chain)]


def _shape(chain: Chain) -> tuple[tuple[str, bool, bool], ...]:
    return tuple((stage.kind, stage.shunt, stage.split) for stage in chain)


def _solve(
    start: complex, inner: complex, wanted: complex, outer: complex
) -> Iterator[tuple[float, float]]:
    """Each u, v ≥ 0 with 1/(start + v·inner) + u·outer = wanted.

    That u is real makes a quadratic in v. It is solved about the point nearest to zero on the line
    start + v·inner, the resonance, so that no digits are lost however high the Q.
    """
    shift = -(start / inner).real
    nearest = 1j * (start / inner).imag * inner
    scale = (wanted / outer).imag
    a = scale * abs(inner) ** 2
    b = -(inner.conjugate() / outer).imag
    c = scale * abs(nearest) ** 2 - (nearest.conjugate() / outer).imag
    discriminant = b * b - 4 * a * c
    if discriminant < -1e-14 * (b * b + abs(a * scale * nearest**2)):
        return
    half = -(b + math.copysign(math.sqrt(max(discriminant, 0)), b)) / 2
    for w in [top / bottom for top, bottom in ((half, a), (c, half)) if bottom]:
        if (total := nearest + w * inner) == 0:
            continue
        u, v = ((wanted - 1 / total) / outer).real, shift + w
        u = 0.0 if abs(u * outer) < _NEGLIGIBLE * abs(wanted.real) else u
        v = 0.0 if abs(v * inner) < _NEGLIGIBLE * abs(start.real) else v
        if u >= 0 and v >= 0:
            yield u, v


def _can_balance(chain: Chain) -> bool:
    return all(stage.kind == "C" for stage in chain) and not all(stage.shunt for stage in chain)


def _balanced(chain: Chain) -> Chain:
    return tuple(s if s.shunt else replace(s, value=2 * s.value, split=True) for s in chain)
