"""Makes data/series.txt and data/impedance.txt from literal.py, without loopnet.

python tests/make_reference.py
"""

import itertools
import math
from pathlib import Path
from typing import NamedTuple

import literal


class Loop(NamedTuple):
    radius: float
    wire_diameter: float
    conductivity: float = math.inf
    eps_r: float = 1
    mu_r: float = 1


EXAMPLE, COPPER, IMMERSED = Loop(0.28, 0.014), Loop(0.5, 0.002, 5.8e7), Loop(0.03, 0.001, eps_r=4)
# Each loop with its terms and its gap in degrees.
FEEDS = [
    (EXAMPLE, 20, None),
    (EXAMPLE, 20, 1),
    (EXAMPLE, None, 0.1),
    (EXAMPLE, None, 6),
    (COPPER, 20, None),
    (COPPER, None, 1),
    (IMMERSED, 20, None),
]
KA = [0.001, 0.1, 0.47, 1, 2.5]  # 0.47 is at the sharp anti-resonance


def series():
    yield "# Made by make_reference.py from (13), at 60 digits, and rounded: n, ka, Re S_n, Im S_n."
    for n, ka in itertools.product([0, 1, 2, 5, 20], [0.001, 0.5, 2.5, 10, 20]):
        value = complex(literal.series(n, ka))
        yield f"{n} {ka} {value.real!r} {value.imag!r}"


def impedance():
    yield "# Made by make_reference.py, in SI units: radius, wire diameter, terms, psi_min in"
    yield "# degrees, conductivity, eps_r, frequency, R, X."
    yield "# A dash is the converged sum, a delta gap or no loss."
    for (loop, terms, degrees), ka in itertools.product(FEEDS, KA):
        exact = ka * float(literal.C0) / (2 * math.pi * loop.radius * math.sqrt(loop.eps_r))
        f = round(float(f"{exact:.4g}"))
        z = 1 / literal.admittance(loop, f, terms, degrees and math.radians(degrees))
        sigma = None if loop.conductivity == math.inf else loop.conductivity
        cells = [loop.radius, loop.wire_diameter, terms, degrees, sigma, loop.eps_r, f]
        setting = " ".join("-" if cell is None else str(cell) for cell in cells)
        yield f"{setting} {z.real:.9e} {z.imag:.9e}"


TABLES = {"series.txt": series, "impedance.txt": impedance}

if __name__ == "__main__":
    for name, lines in TABLES.items():
        Path(__file__).with_name("data").joinpath(name).write_text("\n".join(lines()) + "\n")
