"""Turn a ladder in units of η and ka into named resistors, inductors and capacitors."""

from loopnet.base.units import engineering
from loopnet.circuit.elements import Element, Group, flatten
from loopnet.circuit.netlist import Netlist
from loopnet.synthesis.ladder.target import Target
from loopnet.synthesis.ladder.tree import CONSTANT, FALLING, RISING, Node


def wire(root: Node, target: Target) -> Netlist:
    """The whole circuit between the pins."""
    arms = [_mode_arm(arm, target) for arm in root.children if arm.mode is not None]
    others = _parts(Node(root.k, [arm for arm in root.children if arm.mode is None]), False, target)
    if others:
        note = "All other modes" + (", and C_T" if target.antenna.ct and not target.ct else "")
        arms.append(Group(False, others, "rest", note))
    if target.ct:
        arms.append(Group(False, (Element("C", target.ct),), "ct", "Terminal zone: shunt C_T"))
    # The inductor comes first: a small resistor at a pin would swamp the pin's admittance.
    series = tuple(Element(k, value) for k, value in (("L", target.lt), ("R", target.rt)) if value)
    zone = [Group(True, series, "t", "Terminal zone: series L_T and R_T")] if series else []
    return Netlist(branches=tuple(flatten(Group(True, (*zone, Group(False, tuple(arms)))))))


def _mode_arm(arm: Node, target: Target) -> Group:
    loop, n = target.antenna.loop, arm.mode or 0
    note = f"Mode n = {n}: L_{n} = {engineering(float(loop.inductance(n)), 'H', 7)}"
    if n:
        note += f", C_{n} = {engineering(float(loop.capacitance(n)), 'F', 7)}"
    x = target.points(per_decade=20, per_ka=200)
    stray = abs(arm.value(1j * x) / target.mode_impedances(x)[n] - 1).max()
    scaled = "/cos(n*psi_min)" if n and target.antenna.psi_min else ""
    note += f"; within {100 * stray:.2g} % of z_{n}{scaled}"
    return Group(True, _parts(arm, True, target), f"m{n}", note)


def _parts(node: Node, in_series: bool, target: Target) -> tuple[Element | Group, ...]:
    constant, rising, falling = (node.k[term] for term in (CONSTANT, RISING, FALLING))
    unit = target.eta if in_series else 1 / target.eta
    reactive: list[Element | Group] = []
    if falling:
        reactive.append(Element("C" if in_series else "L", target.seconds / (falling * unit)))
    if rising:
        reactive.append(Element("L" if in_series else "C", rising * unit * target.seconds))
    reactive += [Group(not in_series, _parts(c, not in_series, target)) for c in node.children]
    if not constant:
        return tuple(reactive)
    # Next to the second pin, usually ground, a resistor costs nodal analysis the fewest digits.
    return (*reactive, Element("R", constant * unit if in_series else 1 / (constant * unit)))
