"""Timing, shared by the benchmarks."""

import statistics
import timeit
from collections.abc import Callable, Iterator

from loopnet.base.units import engineering

Rows = Iterator[list[str]]


def median_time(work: Callable[[], object], repeats: int) -> float:
    """The median of `repeats` runs in seconds, after one that is not counted."""
    return statistics.median(timeit.repeat(work, number=1, repeat=repeats + 1)[1:])


def seconds(value: float) -> str:
    return engineering(value, "s", 2)
