"""Which nodes are joined, and which branches are no more than a series or parallel pair."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from loopnet.circuit.parts import Pair


def reachable(starts: Iterable[str], links: Iterable[Pair]) -> set[str]:
    """The nodes that `links` join to any of `starts`."""
    neighbours = defaultdict(list)
    for a, b in links:
        neighbours[a].append(b)
        neighbours[b].append(a)
    found = set(starts)
    waiting = list(found)
    while waiting:
        fresh = set(neighbours[waiting.pop()]) - found
        found |= fresh
        waiting += fresh
    return found


class Merge(NamedTuple):
    """Two edges that become one. Merged edges are numbered on from the last original edge."""

    first: int
    second: int
    in_series: bool


def merge_edges(
    edges: Sequence[Pair], fixed: Collection[str]
) -> tuple[list[Merge], dict[int, Pair]]:
    """Merge `edges` in series and in parallel as far as they go, keeping the `fixed` nodes.

    Returns the merges in order, and the nodes of each edge that is left.
    """
    merges: list[Merge] = []
    left: dict[int, Pair] = {}
    at: defaultdict[str, dict[str, int]] = defaultdict(dict)  # node → neighbour → edge

    def merged(first: int, second: int, *, in_series: bool) -> int:
        merges.append(Merge(first, second, in_series))
        left.pop(first, None)
        left.pop(second, None)
        return len(edges) + len(merges) - 1

    def join(edge: int, a: str, b: str) -> None:
        if b in at[a]:
            edge = merged(at[a][b], edge, in_series=False)
        at[a][b] = at[b][a] = edge
        left[edge] = (a, b)

    for edge, (a, b) in enumerate(edges):
        join(edge, a, b)
    waiting = list(at)
    while waiting:
        node = waiting.pop()
        if node in fixed or len(at[node]) != 2 or node in at[node]:
            continue
        (a, first), (b, second) = at.pop(node).items()
        del at[a][node], at[b][node]
        join(merged(first, second, in_series=True), a, b)
        waiting += [a, b]
    return merges, left
