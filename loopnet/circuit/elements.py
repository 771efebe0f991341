"""Shorthand for laying out a netlist's branches in series and in parallel."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, pairwise

from loopnet.circuit.parts import Branch


@dataclass(frozen=True)
class Element:
    """One part: `kind` is "R", "L" or "C", and `value` is in Ω, H or F."""

    kind: str
    value: float


@dataclass(frozen=True, kw_only=True)
class Group:
    """Parts in series or in parallel. A `name` labels them in a netlist, under the `note`."""

    in_series: bool
    parts: tuple[Element | Group, ...]
    name: str = ""
    note: str = ""


def series(*parts: Element | Group, name: str = "", note: str = "") -> Group:
    return Group(in_series=True, parts=parts, name=name, note=note)


def parallel(*parts: Element | Group, name: str = "", note: str = "") -> Group:
    return Group(in_series=False, parts=parts, name=name, note=note)


def flatten(root: Group, top: str = "p", bottom: str = "n") -> list[Branch]:
    """Lay `root` out between two nodes, naming elements and inner nodes after their group."""
    branches: list[Branch] = []
    numbers: Counter[str] = Counter()
    notes: list[str] = []

    def place(part: Element | Group, a: str, b: str, name: str, fresh: Iterator[int]) -> None:
        if isinstance(part, Element):
            numbers[stem := part.kind + name] += 1
            label = f"{stem}_{numbers[stem]}"
            branches.append(Branch(label, part.kind, (a, b), part.value, " ".join(notes)))
            notes.clear()
            return
        if part.name:
            name, fresh = part.name, count(1)
        if part.note:
            notes.append(part.note)
        ends = [(a, b)] * len(part.parts)
        if part.in_series:
            nodes = [a, *(f"{name}_{next(fresh)}" for _ in part.parts[1:]), b]
            ends = list(pairwise(nodes))
        for child, (start, end) in zip(part.parts, ends, strict=True):
            place(child, start, end, name, fresh)

    place(root, top, bottom, "x", count(1))
    return branches
