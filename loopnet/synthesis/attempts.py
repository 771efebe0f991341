"""What to do when a search misses its tolerance.

A search is steered by its goal: one that is out of reach can end far from the best circuit that a
looser goal would find. So a miss falls back on a fixed series of goals.
"""

from collections.abc import Callable
from functools import cache

from loopnet.base.constants import DEFAULT_TOLERANCE
from loopnet.synthesis.design import Design

_LOOSER = (1e-2, 1e-1)
_TIGHTER = (1e-4, 1e-5, 1e-6)


def best_attempt(search: Callable[[float], Design], tolerance: float) -> Design:
    """The `search` for `tolerance` if it meets it, or else the best of the searches for others."""
    attempt = cache(search)
    if (own := attempt(tolerance)).least_tolerance <= tolerance:
        return own
    best = attempt(DEFAULT_TOLERANCE)
    for goal in _TIGHTER:
        if goal < tolerance or attempt(goal).least_tolerance >= best.least_tolerance:
            break
        best = attempt(goal)
    best = _better(own, best)
    for goal in _LOOSER:
        if goal < best.least_tolerance and best.least_tolerance > tolerance:
            best = _better(best, attempt(goal))
    return best


def _better(first: Design, second: Design) -> Design:
    return min(first, second, key=lambda design: design.least_tolerance)
