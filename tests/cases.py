"""Antennas, published numbers and measures of error that many tests use."""

import math
from pathlib import Path

import numpy as np
import skrf

from loopnet import Antenna, Loop
from loopnet.base.notices import quiet

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "tests" / "data"

EXAMPLE = Loop(0.28, 0.014)
EXAMPLE_OPTIONS = "--radius 280mm --wire-diameter 14mm"
PAPER_SWEEP = 1e5 * 10 ** (np.arange(364) / 100)
COPPER = Loop(0.5, 0.002, 5.8e7)
PIPE = {"diameter": 1.0, "wire_diameter": 0.022, "conductivity": 5.8e7}  # options, for `build`
FED = Antenna(EXAMPLE, lt=8e-9, ct=0.9e-12)

stretched = quiet  # allows the warnings of a model that a test pushes on purpose


def table(name):
    """The rows of a file in data/, as text."""
    lines = (DATA / name).read_text(encoding="utf-8").splitlines()
    return [line.split() for line in lines if not line.startswith("#")]


def hertz(loop, ka):
    return np.asarray(ka) * loop.f_max / 2.5


def error(z, exact):
    """The largest relative error in Z or in R."""
    return max(np.max(abs(z / exact - 1)), np.max(abs(z.real / exact.real - 1)))


def dense_band(antenna, low, high):
    """Frequencies that resolve each resonance, chosen without the help of the synthesis."""
    with stretched():
        peaks = [f for f, _ in antenna.resonances(low, high)]
    offsets = np.outer([-1, 1], np.geomspace(1e-7, 0.05, 120)).ravel()
    near = np.outer(peaks, 1 + offsets).ravel().clip(low, high)
    return np.unique([*np.geomspace(low, high, 1013), *np.linspace(low, high, 3001), *near])


def sweep(antenna, f, noise=0.0, seed=0, delay=0.0, loss=0.0):
    """A computed VNA sweep, behind a 50 ohm line of this delay and loss in dB at 100 MHz."""
    z = antenna.impedance(f)
    line = np.exp(-4j * math.pi * f * delay) * 10 ** (-2 * loss * np.sqrt(f / 1e8) / 20)
    scatter = np.random.default_rng(seed).normal(0, noise, (f.size, 2)) @ [1, 1j]
    return network(f, (z - 50) / (z + 50) * line + scatter)


def network(f, s):
    return skrf.Network(frequency=skrf.Frequency.from_f(f, unit="Hz"), s=s, z0=50)
