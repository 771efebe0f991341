"""A series-parallel circuit in the form that is quick to evaluate and to differentiate.

Values are in units of η, with p = j·ka. Levels alternate: the root is an admittance, its children
(the arms) are impedances, theirs are admittances again. Every node is

    u = k_0 + k_1·p + k_2/p + Σ 1/u_child,

and each non-zero k is one resistor, inductor or capacitor. With all k positive it is passive.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from loopnet.base.arrays import Array

CONSTANT, RISING, FALLING = range(3)
DUAL = (CONSTANT, FALLING, RISING)  # the term that stands for the same element one level on


@dataclass(eq=False)
class Node:
    k: list[float]
    children: list[Node] = field(default_factory=list)
    mode: int | None = None  # set on the arm that stands for z_n

    def walk(self) -> Iterator[Node]:
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def size(self) -> int:
        """The number of elements."""
        return sum(k > 0 for node in self.walk() for k in node.k)

    def value(self, p: Array) -> Array:
        own = self.k[CONSTANT] + self.k[RISING] * p + self.k[FALLING] / p
        return sum((1 / child.value(p) for child in self.children), own)

    def scaled(self, factor: float) -> Node:
        """A copy whose value is `factor` times this one's."""
        children = [child.scaled(1 / factor) for child in self.children]
        return Node([k * factor for k in self.k], children, self.mode)

    def simplify(self) -> None:
        """Merge into this node each descendant that is no more than a wrapper."""
        children = []
        for child in self.children:
            child.simplify()
            terms = [i for i, k in enumerate(child.k) if k]
            if child.mode is not None or len(terms) + len(child.children) != 1:
                children.append(child)
            elif terms:
                self.k[DUAL[terms[0]]] += 1 / child.k[terms[0]]
            else:
                self.k = [a + b for a, b in zip(self.k, child.children[0].k, strict=True)]
                children += child.children[0].children
        self.children = children

    def order_at_dc(self) -> int | None:
        """−1, 0 or 1 as the value is infinite, finite or zero at DC.

        None marks a circuit with no operating point: two infinite parts in one node are a loop of
        inductors, or a stretch of wire that floats between capacitors.
        """
        orders = [order for order, k in zip((0, 1, -1), self.k, strict=True) if k]
        for child in self.children:
            if (order := child.order_at_dc()) is None:
                return None
            orders.append(-order)
        return min(orders) if orders and orders.count(-1) < 2 else None


def chain(steps: list[float], end: float = 0.0) -> Node:
    """The high-pass ladder steps[0]/p + 1/(steps[1]/p + … + 1/(steps[-1]/p + end))."""
    node = Node([end, 0.0, steps[-1]])
    for step in reversed(steps[:-1]):
        node = Node([0.0, 0.0, step], [node])
    return node


def terms_at(x: Array) -> Array:
    """1, p and 1/p by row."""
    return np.stack([np.ones(x.size), 1j * x, -1j / x])


class Ladder:
    """A tree of nodes laid out level by level, so that one array operation does a whole level."""

    def __init__(self, root: Node) -> None:
        self.nodes = [root]
        self.parents = [0]
        self._levels: list[tuple[slice, slice, Array, Array]] = []
        upper = slice(0, 1)
        while any(node.children for node in self.nodes[upper]):
            for i in range(upper.start, upper.stop):
                self.nodes += self.nodes[i].children
                self.parents += [i] * len(self.nodes[i].children)
            level = slice(upper.stop, len(self.nodes))
            parents = np.array(self.parents[level])
            gather = (np.arange(upper.start, upper.stop)[:, None] == parents).astype(float)
            self._levels.append((level, upper, parents, gather))
            upper = level
        self._k = np.array([node.k for node in self.nodes])
        free = self._k > 0
        # The resistor in series with mode 0 is the wire's DC resistance, and is not to be fitted.
        free[[node.mode == 0 for node in self.nodes], CONSTANT] = False
        self.owner, self.term = np.nonzero(free)
        arms = list(range(len(self.nodes)))
        for i, parent in enumerate(self.parents):
            arms[i] = arms[parent] if parent else i
        self.arms = np.array(arms)  # for each node, the child of the root that it is part of
        self.logs = np.log(self._k[self.owner, self.term])

    def evaluate(self, logs: Array, terms: Array) -> tuple[Array, Array]:
        """Every node's value, and the reciprocal of all but the root's, for the given ln k."""
        self._k[self.owner, self.term] = np.exp(logs)
        pairs = self._k @ terms.view(float)
        values = pairs.view(complex)
        inverses = np.empty_like(values)
        for level, upper, _, gather in reversed(self._levels):
            pairs[upper] += gather @ np.reciprocal(values[level], out=inverses[level]).view(float)
        return values, inverses

    def sensitivities(self, inverses: Array) -> Array:
        """The derivative of the root's value by each node's."""
        result = np.empty_like(inverses)
        result[0] = 1
        for level, _, parents, _ in self._levels:
            np.multiply(result[parents], -np.square(inverses[level]), out=result[level])
        return result

    def rebuilt(self, logs: Array) -> list[Node]:
        """Fresh copies of `nodes`, linked as a tree, with the given ln k."""
        self._k[self.owner, self.term] = np.exp(logs)
        nodes = [Node(k, [], old.mode) for k, old in zip(self._k.tolist(), self.nodes, strict=True)]
        for node, parent in zip(nodes[1:], self.parents[1:], strict=True):
            nodes[parent].children.append(node)
        return nodes
