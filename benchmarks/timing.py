"""Timing, shared by the benchmarks."""

import statistics
import timeit
from collections.abc import Callable, Iterator, Sequence

from loopnet.base.units import engineering

Rows = Iterator[Sequence[str]]

_MOST_RUNS = 500


def median_time(work: Callable[[], object], budget: float = 2) -> float:
    """The median in seconds of as many runs as fit in `budget` seconds.

    The first run is not counted, unless it is the only one.
    """
    times = [timeit.timeit(work, number=1)]
    while len(times) <= _MOST_RUNS and sum(times) < budget:
        times.append(timeit.timeit(work, number=1))
    return statistics.median(times[1:] or times)


def seconds(value: float) -> str:
    return engineering(value, "s", 2)
