"""Elements and synthesis time over seeded random loops, each up to ka = 2.5 over three decades."""

import math
import time

import numpy as np

from loopnet import Antenna, Loop, synthesize

from cases import dense_band, error, stretched
from timing import Rows, seconds

# The conductivity, the largest d_w/(2a), the tolerance and the number of loops.
GROUPS = [
    (math.inf, 0.1, 1e-3, 40),
    (5.8e7, 0.1, 1e-3, 40),
    (math.inf, 0.03, 1e-5, 15),
    (5.8e7, 0.03, 1e-5, 15),
]


def rows() -> Rows:
    yield ["Loops", "Tolerance", "Largest error", "Elements: median, most", "Time: median, most"]
    random = np.random.default_rng(0)
    for conductivity, thickest, tolerance, count in GROUPS:
        results = []
        for t in np.geomspace(1e-4, thickest, count):
            radius = 10 ** random.uniform(-2, 0.5)
            antenna = Antenna(Loop(radius, 2 * t * radius, conductivity))
            with stretched():
                start = time.perf_counter()
                circuit = synthesize(antenna, tolerance=tolerance)
                took = time.perf_counter() - start
                f = dense_band(antenna, circuit.f_min, circuit.f_max)
                worst = error(circuit.impedance(f), antenna.impedance(f))
            results.append((worst, len(circuit.elements), took))
        middle, most = np.median(results, axis=0), np.max(results, axis=0)
        metal = "perfect" if conductivity == math.inf else "copper"
        yield [
            f"{count} {metal}, d_w/(2a) from 1e-4 to {thickest}",
            f"{tolerance:.0e}",
            f"{most[0]:.2e}",
            f"{middle[1]:.0f}, {most[1]:.0f}",
            f"{seconds(middle[2])}, {seconds(most[2])}",
        ]
