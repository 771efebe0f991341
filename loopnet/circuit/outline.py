"""The ports' side of a netlist as series and parallel groups, which a schematic can lay out."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

from loopnet.circuit.graph import merge_edges
from loopnet.circuit.netlist import Netlist
from loopnet.circuit.parts import Pair
from loopnet.circuit.passivity import port_side


@dataclass(frozen=True)
class Leaf:
    """A part between `nodes`: "R", "L", "C", a source "E", or "T", a transformer's winding.

    A winding's `value` is its turns, counted against a primary of 1. The `dot`, at one of the
    nodes, marks the first end of a part whose direction matters.
    """

    name: str
    kind: str
    nodes: Pair
    value: float
    dot: str | None = None

    def reversed(self) -> Leaf:
        return replace(self, nodes=self.nodes[::-1])


@dataclass(frozen=True)
class Bundle:
    """Parts in series or in parallel, each running the same way as the whole."""

    in_series: bool
    parts: tuple[Leaf | Bundle, ...]

    @property
    def nodes(self) -> Pair:
        return self.parts[0].nodes[0], self.parts[-1].nodes[1]

    def reversed(self) -> Bundle:
        parts = tuple(part.reversed() for part in self.parts)
        return Bundle(self.in_series, parts[::-1] if self.in_series else parts)


Strand = Leaf | Bundle


class Outline(NamedTuple):
    """`strands` meet at the nodes that they share. Each of the `meshes` ends where it starts."""

    strands: list[Strand]
    meshes: list[Strand]


def leaves(netlist: Netlist) -> list[Leaf]:
    """Every part that a signal at the ports can reach."""
    flat = netlist.flat
    coupled = {name for each in flat.couplings for name in each.inductors}
    found = [
        Leaf(b.name, b.kind, b.nodes, b.value, dot=b.nodes[0] if b.name in coupled else None)
        for b in flat.branches
    ]
    for part in flat.transformers:
        for nodes, turns in ((part.primary, 1.0), (part.secondary, part.ratio)):
            found.append(Leaf(part.name, "T", nodes, turns, dot=nodes[0]))
    found += [Leaf(s.name, s.kind, s.nodes, s.gain, dot=s.nodes[0]) for s in flat.sources]
    near = port_side(flat)
    return [leaf for leaf in found if near.issuperset(leaf.nodes)]


def outline(netlist: Netlist) -> Outline:
    """Group the `leaves` as far as they go. The pins stay ends of strands."""
    parts: list[Strand] = [*leaves(netlist)]
    rank = {part: place for place, part in enumerate(parts)}
    merges, left = merge_edges([part.nodes for part in parts], netlist.pins)
    for merge in merges:
        first, second = sorted((parts[merge.first], parts[merge.second]), key=rank.__getitem__)
        parts.append(_joined(first, second, in_series=merge.in_series))
        rank[parts[-1]] = rank[first]

    ends = Counter([*netlist.pins, *(node for nodes in left.values() for node in nodes)])
    order = {pin: place for place, pin in enumerate(netlist.pins)}
    found = Outline([], [])
    for strand in sorted((parts[edge] for edge in left), key=rank.__getitem__):
        start, end = strand.nodes
        if ends[start] == 1 or order.get(end, len(order)) % 2 < order.get(start, len(order)) % 2:
            strand = strand.reversed()
        is_pair = isinstance(strand, Bundle) and not strand.in_series and len(strand.parts) >= 2
        if is_pair and ends[strand.nodes[1]] == 1:
            found.meshes.append(_unrolled(strand))
        else:
            found.strands.append(strand)
    return found


def _joined(first: Strand, second: Strand, *, in_series: bool) -> Bundle:
    if not in_series:
        pair = first, second if second.nodes == first.nodes else second.reversed()
    elif first.nodes[1] in second.nodes:
        pair = first, second if second.nodes[0] == first.nodes[1] else second.reversed()
    else:
        pair = second if second.nodes[1] == first.nodes[0] else second.reversed(), first
    return _bundle(pair, in_series=in_series)


def _unrolled(strand: Strand) -> Bundle:
    """Parts in parallel whose far end leads nowhere: out through the first, back by the rest."""
    assert isinstance(strand, Bundle)
    out, *rest = strand.parts
    back = rest[0] if len(rest) == 1 else Bundle(False, tuple(rest))
    return _bundle((out, back.reversed()), in_series=True)


def _bundle(parts: tuple[Strand, ...], *, in_series: bool) -> Bundle:
    flat: list[Strand] = []
    for part in parts:
        flat += part.parts if isinstance(part, Bundle) and part.in_series == in_series else [part]
    return Bundle(in_series, tuple(flat))
