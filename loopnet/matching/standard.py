"""The preferred values of IEC 60063, and the best combination of them."""

from dataclasses import replace

import numpy as np

from loopnet.base.arrays import Array
from loopnet.base.networks import reflection
from loopnet.matching.network import Chain, input_impedance

# E24 strays from the geometric rule, by tradition; E96 follows it.
_E24 = "10 11 12 13 15 16 18 20 22 24 27 30 33 36 39 43 47 51 56 62 68 75 82 91"
SERIES = {
    "E12": [10 * int(value) for value in _E24.split()[::2]],
    "E24": [10 * int(value) for value in _E24.split()],
    "E96": [round(100 * 10 ** (i / 96)) for i in range(96)],
}


def values_near(value: float, series: str) -> Array:
    """The standard values within a factor of three."""
    decade = int(np.floor(np.log10(value))) - 2
    values = np.array([float(f"{m}e{decade + d}") for d in (-1, 0, 1) for m in SERIES[series]])
    return values[(values > value / 3) & (values < value * 3)]


def best_combination(
    chain: Chain, load: complex, source: complex, series: str, trimmer: int | None = None
) -> Chain:
    """The chain in standard values with the least reflection; a `trimmer` takes any value."""
    if not chain:
        return chain
    grids = np.meshgrid(*(values_near(float(s.value), series) for s in chain), indexing="ij")
    values = [grid.ravel() for grid in grids]

    def sizes(values: list[Array]) -> Array:
        trial = tuple(replace(stage, value=v) for stage, v in zip(chain, values, strict=True))
        return abs(reflection(input_impedance(trial, load, chain[0].f0), source))

    if trimmer is not None:
        # The reflection has one minimum along the trimmer, however narrow: close in on it.
        for width in 0.2 * 0.5 ** np.arange(40):
            for _ in range(2):
                tries = [
                    [v * np.exp(d * (i == trimmer)) for i, v in enumerate(values)]
                    for d in (0, -width, width)
                ]
                pick = np.argmin([sizes(each) for each in tries], axis=0)
                values[trimmer] = np.choose(pick, [each[trimmer] for each in tries])
    best = np.argmin(sizes(values))
    return tuple(replace(s, value=float(v[best])) for s, v in zip(chain, values, strict=True))
