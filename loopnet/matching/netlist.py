"""A matching network and its antenna as named subcircuits."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache

from loopnet.base.networks import reflection
from loopnet.base.notices import warn
from loopnet.base.units import complex_ohms, engineering, exact
from loopnet.circuit.dialects import check_name, write
from loopnet.circuit.elements import flatten
from loopnet.circuit.netlist import Instance, Netlist
from loopnet.circuit.parts import Branch
from loopnet.matching.network import Chain, input_impedance
from loopnet.matching.solution import Solution
from loopnet.model.antenna import Antenna
from loopnet.model.describe import antenna_options
from loopnet.model.loop import frequency_limits
from loopnet.synthesis import build
from loopnet.synthesis.header import design_notes, remake
from loopnet.synthesis.result import Circuit, design_of

_TOLERANCE = 1e-4


@lru_cache(maxsize=4)
def _antenna_circuit(antenna: Antenna, f: float) -> Circuit:
    """The antenna around `f`, and exact at it: a Q of thousands magnifies any error there."""
    limit = frequency_limits(antenna.loop)[1]
    for ratio in (1.5, 1.02):
        circuit = build(antenna, (f / ratio, min(f * ratio, limit)), _TOLERANCE, exact_at=f)
        if circuit.max_error < 10 * _TOLERANCE:
            break
    return Circuit(replace(design_of(circuit), tolerance=10 * _TOLERANCE))


def match_options(solution: Solution) -> list[str]:
    """The command-line options, but for the frequency, that give this solution."""
    z0 = exact(solution.z0.real, "")
    if solution.z0.imag:
        z0 += f"{'+' * (solution.z0.imag > 0)}{exact(solution.z0.imag, '')}j"
    return [
        *antenna_options(solution.antenna),
        f"--z0={z0}",
        f"--capacitor-q={exact(solution.capacitor_q, '')}",
        f"--inductor-q={exact(solution.inductor_q, '')}",
        f"--power={exact(solution.power, 'W')}",
        *([f"--series={solution.series}"] if solution.series else []),
        f"--solution={solution.number}",
    ]


def match_netlist(solution: Solution, chain: Chain, load: complex, name: str, dialect: str) -> str:
    check_name(name)
    f = solution.frequency
    circuit = _antenna_circuit(solution.antenna, f)
    s11 = abs(reflection(input_impedance(chain, circuit.impedance(f), f), solution.z0))
    s11 += _dc_path(chain, load)[1] + 1e-6  # the second term covers the other DC paths
    if abs(s11 - abs(solution.s11)) > 1e-3:
        warn(
            f"the netlist gives |S11| = {s11:.2g} in place of {abs(solution.s11):.2g}, "
            "as no passive circuit was found for this antenna; check for a negative terminal zone"
        )
    own = match_options(solution)[len(antenna_options(solution.antenna)) :]
    words = [*own, f"--freq={exact(f, 'Hz')}"]
    header = [
        f"Circular loop antenna matched to {complex_ohms(solution.z0)} ohm at "
        f"{engineering(f, 'Hz', 9)}",
        f"Network: {solution.topology}; |S11| of this netlist there: about {s11:.1e}",
        *design_notes(design_of(circuit)),
        *remake(command="match", model=solution.antenna, words=words, name=name, dialect=dialect),
    ]
    pins, branches = _network(solution, chain, load)
    antenna = replace(design_of(circuit).netlist, name=f"{name}_antenna", note="The antenna alone")
    network = Netlist(
        name=f"{name}_network",
        pins=tuple(pins),
        branches=tuple(branches),
        note="The network: p and n face the source",
    )
    instances = (
        Instance("Xantenna", ("ap", pins[-1] if len(pins) == 4 else "n"), antenna),
        Instance("Xnetwork", network.pins, network),
    )
    whole = Netlist(name=name, instances=instances, note="The network with the antenna behind it")
    return write(whole, header, dialect)


def _dc_path(chain: Chain, load: complex) -> tuple[float, float]:
    """The resistor across one of a split pair of capacitors, and the |S11| that it adds."""
    for i, stage in enumerate(chain):
        if stage.split:
            f = stage.f0
            seen = input_impedance(chain[i:], load, f).real
            doubling = float(abs(stage.part_impedance(f)) ** 2 / seen)  # would double the loss
            # Far above 1 GΩ it is lost in rounding beside the loop's milliohms.
            value = min(1e6 * doubling, max(1e9, 2e3 * doubling))
            return value, doubling / value / 2
    return math.inf, 0.0


def _network(solution: Solution, chain: Chain, load: complex) -> tuple[list[str], list[Branch]]:
    top, bottom = "p", "n"
    branches: list[Branch] = []
    parts = iter(solution.parts)
    for stage in chain:
        if stage.shunt and stage.kind == "L" and stage.q == math.inf:
            # With a perfect loop it would close a ring of inductors, which has no operating point.
            conductance = min((1 / z).real for z in (load, solution.z0))
            q = 1e6 / (conductance * float(abs(stage.impedance(solution.frequency))))
            stage = replace(stage, q=q)
        places = [(top, bottom)] if stage.shunt else [(top, "ap"), (bottom, "an")][: stage.count]
        for start, end in places:
            part = next(parts)
            note = f"{part.name}, {part.position}, with the resistance of its Q of {stage.q:g}"
            branches += flatten(stage.group(part.name.lower(), note), start, end)
        if not stage.shunt:
            top, bottom = "ap", "an" if stage.split else "n"
        if stage.split:
            value = _dc_path(chain, load)[0]
            branches.append(Branch("Rdc1", "R", ("an", "n"), value, "A DC path for the antenna"))
    if any(stage.kind == "C" and not stage.shunt for stage in chain):
        value = 1e7 / (1 / solution.z0).real
        branches.append(Branch("Rdc2", "R", ("p", "n"), value, "A DC path for the source"))
    if top == "p":
        branches.append(Branch("Rlink", "R", ("p", "ap"), 1e-5, "A plain connection"))
    return ["p", "n", "ap", "an"][: 4 if bottom == "an" else 3], branches
