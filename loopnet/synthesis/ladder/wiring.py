"""Turn a ladder in units of η and ka into named resistors, inductors and capacitors."""

from loopnet.base.units import engineering
from loopnet.circuit.elements import Element, Group, flatten, parallel, series
from loopnet.circuit.netlist import Netlist
from loopnet.synthesis.ladder.target import Target
from loopnet.synthesis.ladder.tree import CONSTANT, FALLING, RISING, Node


def wire(root: Node, target: Target) -> Netlist:
    """The whole circuit between the pins."""
    arms = [_mode_arm(arm, target) for arm in root.children if arm.mode is not None]
    rest = Node(root.k, [arm for arm in root.children if arm.mode is None])
    if others := _parts(rest, target, in_series=False):
        holds_ct = target.antenna.ct and not target.ct
        note = "All other modes, and C_T" if holds_ct else "All other modes"
        arms.append(parallel(*others, name="rest", note=note))
    if target.ct:
        arms.append(parallel(Element("C", target.ct), name="ct", note="Terminal zone: shunt C_T"))
    whole = parallel(*arms)
    # The inductor comes first: a small resistor at a pin would swamp the pin's admittance.
    if zone := [Element(k, value) for k, value in (("L", target.lt), ("R", target.rt)) if value]:
        whole = series(series(*zone, name="t", note="Terminal zone: series L_T and R_T"), whole)
    return Netlist(branches=tuple(flatten(whole)))


def _mode_arm(arm: Node, target: Target) -> Group:
    loop, n = target.antenna.loop, arm.mode or 0
    note = f"Mode n = {n}: L_{n} = {engineering(float(loop.inductance(n)), 'H', 7)}"
    if n:
        note += f", C_{n} = {engineering(float(loop.capacitance(n)), 'F', 7)}"
    x = target.points(per_decade=20, per_ka=200)
    stray = abs(arm.value(1j * x) / target.mode_impedances(x)[n] - 1).max()
    scaled = "/cos(n*psi_min)" if n and target.antenna.psi_min else ""
    note += f"; within {100 * stray:.2g} % of z_{n}{scaled}"
    return series(*_parts(arm, target, in_series=True), name=f"m{n}", note=note)


def _parts(node: Node, target: Target, *, in_series: bool) -> tuple[Element | Group, ...]:
    constant, rising, falling = (node.k[term] for term in (CONSTANT, RISING, FALLING))
    unit = target.eta if in_series else 1 / target.eta
    reactive: list[Element | Group] = []
    if falling:
        reactive.append(Element("C" if in_series else "L", target.seconds / (falling * unit)))
    if rising:
        reactive.append(Element("L" if in_series else "C", rising * unit * target.seconds))
    group = parallel if in_series else series
    reactive += [group(*_parts(c, target, in_series=not in_series)) for c in node.children]
    if not constant:
        return tuple(reactive)
    # Next to the second pin, usually ground, a resistor costs nodal analysis the fewest digits.
    return (*reactive, Element("R", constant * unit if in_series else 1 / (constant * unit)))
